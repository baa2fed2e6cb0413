"""What each design code says of a whole member, beyond its sections. `supports` and `spans` apply it."""

from collections.abc import Callable
from typing import NamedTuple

from shearbook.settings import Settings
from shearbook.sheet.model import ModelInfo


class Allowance(NamedTuple):
    """For the shear beside a direct support."""

    clause: str
    at_dv: bool = False  # in place of d
    least_beta: float = 1  # of a_v/(2·d), on a near load's share of the shear
    needs_uniform: bool = False  # the load must be mainly uniform
    gamma_s: Callable[[Settings], float] | None = None  # on the stirrups at a near load; needed with a β


class CodeRules(NamedTuple):
    allowance: Allowance | None = None
    span_between_ends: bool = False  # and not between the supports' faces
    deep_by_near_load: bool = False  # a load near a face makes the beam deep there


_MODEL_CODE = CodeRules(
    Allowance("7.3.3.1", least_beta=0.5, gamma_s=lambda settings: settings.mc2010.gamma_s)
)
RULES = {
    "ec2_2004": CodeRules(
        Allowance(
            "6.2.1(8) and 6.2.2(6)",
            least_beta=0.25,
            needs_uniform=True,
            gamma_s=lambda settings: settings.ec2_2004.gamma_s,
        ),
        span_between_ends=True,
    ),
    "ec2_2023": CodeRules(Allowance("8.2.1", needs_uniform=True), span_between_ends=True),
    **dict.fromkeys(
        ("mc2010_loa1", "mc2010_loa2", "mc2010_loa3", "mc2010_frc", "mc2010_frc_mcft"), _MODEL_CODE
    ),
    "aci318_19": CodeRules(Allowance("9.4.3.2"), deep_by_near_load=True),
    "aci318_08": CodeRules(Allowance("11.1.3"), deep_by_near_load=True),
    "as3600_2018": CodeRules(Allowance("8.2.3.2", at_dv=True)),
    "csa_a23_3": CodeRules(Allowance("11.3.2", at_dv=True)),
}


def rules_of(info: ModelInfo) -> CodeRules:
    """A model that is not listed takes the whole shear at a support, and its span between the faces."""
    return RULES.get(info.id, CodeRules())
