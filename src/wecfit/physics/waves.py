"""The energy that deep-water waves carry."""

from typing import Any

DENSITY = 1025.0  # Sea water, kg/m³.
GRAVITY = 9.81  # m/s².
# The usual rounding of density × g² / (64 π), in kW/m for heights in m and periods in s.
FLUX_CONSTANT = 0.491
# Energy period over peak period, as Mahmoodi et al. (2017) take it.
PERIOD_RATIO = 0.9


def energy_flux(height: Any, peak_period: Any) -> Any:
    """Return the flux in kW per metre of crest, ``0.491 Hs² Te`` with ``Te = 0.9 Tp``.

    Args:
        height: The significant wave height in m: a number, an array or a series.
        peak_period: The peak, or dominant, period in s.
    """
    return FLUX_CONSTANT * height**2 * PERIOD_RATIO * peak_period
