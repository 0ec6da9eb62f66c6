/** The time of day, as "06:00", for each of so many hours from a start. */
export const clockHours = (count: number, startHour = 0) =>
  Array.from({ length: count }, (_, hour) => {
    const minutes = Math.round((startHour + hour) * 60) % (24 * 60);
    return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
  });
