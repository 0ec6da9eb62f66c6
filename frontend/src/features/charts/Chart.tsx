import { BarChart, BoxplotChart, LineChart, ScatterChart } from "echarts/charts";
import { GridComponent, MarkLineComponent, TooltipComponent } from "echarts/components";
import { type EChartsType, init, use as register } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import { useEffect, useEffectEvent, useRef } from "react";

import styles from "./Chart.module.css";
import type { Option } from "./parts";

register([
  BarChart,
  BoxplotChart,
  LineChart,
  ScatterChart,
  GridComponent,
  MarkLineComponent,
  TooltipComponent,
  SVGRenderer,
]);

export interface ChartProps {
  label: string;
  option: Option;
  /** Called with the position of the category, or else of the point, that was clicked. */
  onPick?: (index: number) => void;
}

export default function Chart({ label, option, onPick }: ChartProps) {
  const element = useRef<HTMLDivElement>(null);
  const chart = useRef<EChartsType>(null);
  const pick = useEffectEvent((index: number) => onPick?.(index));
  const byCategory = !Array.isArray(option.xAxis) && option.xAxis?.type === "category";

  useEffect(() => {
    if (!element.current) return;
    const instance = init(element.current, null, { renderer: "svg" });
    chart.current = instance;
    if (byCategory) {
      // The whole column is the target: a box can be a few pixels wide.
      instance.getZr().on("click", ({ offsetX, offsetY }) => {
        if (!instance.containPixel("grid", [offsetX, offsetY])) return;
        pick(instance.convertFromPixel({ xAxisIndex: 0 }, offsetX));
      });
    } else {
      instance.on("click", { seriesType: "scatter" }, ({ dataIndex }) => pick(dataIndex));
    }
    const observer = new ResizeObserver(() => instance.resize());
    observer.observe(element.current);
    return () => {
      observer.disconnect();
      instance.dispose();
    };
  }, [byCategory]);

  useEffect(() => {
    chart.current?.setOption(option, { replaceMerge: ["series"] });
  }, [option, byCategory]);

  return (
    <div className={styles.chart}>
      <div ref={element} role="img" aria-label={label} />
    </div>
  );
}
