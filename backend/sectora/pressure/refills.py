"""Where the tanks end the period, for a change of settings, by the linearised network."""

import numpy as np

from sectora.arrays import Floats
from sectora.hydraulics.period import HOURS_KEPT
from sectora.pressure.slopes import Slopes
from sectora.pressure.trial import PrvTrial


def end_level_slopes(trial: PrvTrial, slopes: dict[int, Slopes]) -> Floats:
    """Each tank's last level for a metre more at each valve's outlet, with columns by hour and then by valve.

    Water that is held back early counts for little: a lower tank draws more, and one that fills up forgets it all.
    """
    simulator = trial.simulator
    m_per_lps = 3600 * simulator.constraints.tanks.m_per_litre[:, None]  # in an hour
    same = np.eye(len(m_per_lps))
    kept = {hour: np.linalg.inv(same - m_per_lps * each.settling) for hour, each in slopes.items()}
    by_hour = {hour: np.zeros(each.tanks.shape) for hour, each in slopes.items()}
    lasting = same  # the share of a change in each level that is left in each at the end
    for time_s in range(0, trial.time_s, 3600)[::-1][:HOURS_KEPT]:
        if (hour := simulator.timetable.hour_at(time_s)) in slopes:
            lasting = (lasting * (time_s >= trial.last_full_s)) @ kept[hour]
            by_hour[hour] += lasting @ (m_per_lps * slopes[hour].tanks)
    return np.hstack(list(by_hour.values()))
