"""A valve's outlet pressure as a quadratic of its flow."""

import numpy as np
from numpy.polynomial import polynomial

from sectora.design.fitting_report import FlowCurve
from sectora.design.prv_duty import PrvDuty

_TOLD_APART = 0.02  # of the greatest flow: a controller's meter cannot tell nearer flows apart
_MOST_POINTS = 48  # enough to draw


def fit_curve(duty: PrvDuty) -> FlowCurve:
    """By least squares, weighted by time. Two distinct flows give a line, and one a constant."""
    flow, outlet = duty.flow_lps, duty.outlet_m
    distinct = len(np.unique(np.floor((flow - flow.min()) / (_TOLD_APART * flow.max()))))
    fitted = polynomial.polyfit(flow, outlet, min(distinct - 1, 2), w=np.sqrt(duty.span_s))
    error = polynomial.polyval(flow, fitted) - outlet
    shown = np.argsort(flow)[np.linspace(0, len(flow) - 1, min(len(flow), _MOST_POINTS)).round().astype(int)]
    return FlowCurve(
        coefficients=np.pad(fitted, (0, 3 - len(fitted))).tolist(),
        rms_error_m=round(float(np.sqrt(np.average(error**2, weights=duty.span_s))), 3),
        most_under_m=round(abs(error.min(initial=0)), 3),
        most_over_m=round(error.max(initial=0), 3),
        points=np.column_stack([flow, outlet])[shown].round(3).tolist(),
    )
