import type { Edit } from "@/api/designs";
import { districtLabel } from "@/features/districts/names";
import { settingsText } from "@/features/map/describe";
import { millimetres } from "@/lib/format";
import { plural, t } from "@/lib/i18n";

export function inWords(edit: Edit): string {
  switch (edit.kind) {
    case "device":
      return edit.device === "valve"
        ? t("Close {link} with a valve", { link: edit.link })
        : t("Open {link} with a meter", { link: edit.link });
    case "move": {
      const { nodes, district } = edit;
      if (district === 0)
        return plural(nodes.length, "Leave {n} node in no district", "Leave {n} nodes in no district");
      return plural(nodes.length, "Hand {n} node to district {district}", "Hand {n} nodes to district {district}", {
        district: districtLabel(district),
      });
    }
    case "merge":
      return t("Merge district {district} into {into}", {
        district: districtLabel(edit.district),
        into: districtLabel(edit.into),
      });
    case "diameter":
      return edit.diameter_mm == null
        ? t("Leave pipe {pipe} as it is", { pipe: edit.pipe })
        : t("Make pipe {pipe} {diameter}", { pipe: edit.pipe, diameter: millimetres(edit.diameter_mm) });
    case "setting":
      return t("Set the valve on {link} to {setting}", { link: edit.link, setting: settingsText(edit.settings_m) });
  }
}
