import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { FIXED } from "@/api/cache";

import { addressOf, type Sight, type Tile, tilesIn, type World } from "./tiles";

export interface TileImage extends Tile {
  image: HTMLImageElement;
}

const NONE: TileImage[] = [];

async function load(address: string): Promise<HTMLImageElement> {
  // Tile hosts ask who is calling. They learn the server's name, and nothing of the view.
  const image = Object.assign(new Image(), { crossOrigin: "anonymous", referrerPolicy: "origin", src: address });
  await image.decode();
  return image;
}

/** The street map under what is in sight. The last tiles stay until the next have come. */
export function useTiles(template: string | undefined, world: World | undefined, sight: Sight | undefined) {
  const wanted = template && world && sight ? tilesIn(world, sight) : [];
  const { data } = useQuery({
    queryKey: ["tiles", template, wanted],
    queryFn: async ({ client }) => {
      const loads = wanted.map(async (tile) => {
        const address = addressOf(template ?? "", tile);
        const queryFn = () => load(address);
        return { ...tile, image: await client.query({ queryKey: ["tile", address], queryFn, ...FIXED }) };
      });
      return (await Promise.allSettled(loads)).flatMap((tile) => (tile.status === "fulfilled" ? [tile.value] : []));
    },
    enabled: wanted.length > 0,
    placeholderData: keepPreviousData,
    gcTime: 0,
    ...FIXED,
  });
  const shown = wanted.length > 0 ? data : undefined;
  return { tiles: shown ?? NONE, failed: shown?.length === 0 };
}
