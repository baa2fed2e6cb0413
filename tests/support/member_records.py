"""A member and its forces, as requests give them, with figures by hand."""

import math

MEMBER = {
    "name": "B1",
    "b_mm": 300,
    "h_mm": 550,
    "cover_mm": 30,
    "concrete": "C30/37",
    "length_mm": 6000,
    "top": "3H20",
    "bottom": "4H20",
    "stirrups": "H10@200",
}
# Eurocode 2, Eq. 6.8, with d = 550 - 30 - 10 - 20/2 and cot θ = 2.5. The struts carry 492 kN.
RESISTANCE_KN = 2 * math.pi * 5**2 / 200 * 0.9 * 500 * 500 / 1.15 * 2.5 / 1000


def forces(w=50, combination="ULS", stations=5):
    """Of w kN/m on 6 m, with a hogging moment of 2·w at each end."""
    places = [6 * place / (stations - 1) for place in range(stations)]
    return [
        {
            "combination": combination,
            "x_mm": 1000 * x,
            "v_ed_kn": w * (3 - x),
            "m_ed_knm": w * (x * (6 - x) / 2 - 2),
        }
        for x in places
    ]


FORCES = forces()
