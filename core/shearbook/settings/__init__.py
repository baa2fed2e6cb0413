"""Choices that belong to a project, not to a beam. They are stored with every result.

Partial factors and long-term factors apply to the design value alone.
"""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from shearbook.settings.annexes import ANNEXES, OTHER_NAMES, RECOMMENDED, Annex, AnnexId

BeamClass = Literal[
    "plain",
    "stirrups",
    "fibres_tension",
    "fibres_bending",
    "fibres_geometry",
    "both_tension",
    "both_bending",
    "both_geometry",
]
Amount = Literal["d", "a/d", "ρ", "fcm", "ρw·fyw", "Vf", "F", "fR3", "f_f"]
ConcreteFactor = Annotated[float, Field(ge=1, le=2.5, description="Partial factor for concrete.")]
SteelFactor = Annotated[float, Field(ge=1, le=1.5, description="Partial factor for reinforcement.")]
FibreFactor = Annotated[
    float, Field(ge=1, le=2.5, description="Partial factor for fibre concrete in tension.")
]
LongTermFactor = Annotated[
    float, Field(ge=0.7, le=1, description="Long-term factor on the compressive strength.")
]


class Choices(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def origin(self, name: str) -> str:
        """What a sheet adds to the name of a setting."""
        return ""


class Eurocode(Choices):
    gamma_c: ConcreteFactor = 1.5
    gamma_s: SteelFactor = 1.15
    cot_theta_max: float = Field(default=2.5, ge=1, le=3, description="The flattest strut that is permitted.")
    cot_theta: float | None = Field(
        default=None, ge=1, le=3, description="A fixed strut angle, in place of the best."
    )
    minimum_stirrups: float = Field(
        default=0.08, ge=0.05, le=0.2, description="Times √fck/fyk, the least ρw."
    )

    @model_validator(mode="after")
    def _refuse_forbidden_angle(self) -> Self:
        if self.cot_theta is not None and self.cot_theta > self.cot_theta_max:
            raise ValueError(
                f"must have a cot_theta from 1 to cot_theta_max, which is {self.cot_theta_max:g}"
            )
        return self


class Ec2004(Eurocode):
    annex: AnnexId | None = Field(
        default=None, description="A national annex: `uk`, `de` or `se`. A setting given beside it wins."
    )
    alpha_cc: LongTermFactor = 1.0
    alpha_cw: Annotated[float, Field(ge=0.5, le=1.25)] | Literal["from_axial_force"] = Field(
        default=1.0, description="The struts' factor, or `from_axial_force` for Eq. 6.11N, as with prestress."
    )
    c_rdc: float = Field(default=0.18, ge=0.1, le=0.25, description="C_Rd,c times gamma_c.")
    v_min: float = Field(default=0.035, ge=0, le=0.06, description="The coefficient of Eq. 6.3N.")
    k1: float = Field(default=0.15, ge=0.05, le=0.2, description="The factor on the axial stress.")
    limit_stirrup_stress: bool = Field(
        default=False, description="Stress the stirrups to 0.8·fyk, and take the struts' ν_1 from Eq. 6.10N."
    )
    prestress_raises_alpha_cw: bool = Field(default=True, description="Use Eq. 6.11N for beams with tendons.")

    @model_validator(mode="before")
    @classmethod
    def _fill_from_annex(cls, given: object) -> object:
        """So that a result stores the very values that it was calculated with."""
        if not isinstance(given, Mapping) or not isinstance(name := given.get("annex"), str):
            return given
        name = OTHER_NAMES.get(name.lower(), name.lower())
        return {
            **next((one.settings for id, one in ANNEXES.items() if id == name), {}),
            **given,
            "annex": name,
        }

    @model_validator(mode="after")
    def _refuse_what_the_annex_forbids(self) -> Self:
        if self.limit_stirrup_stress and not self.national.nu_at_low_stress:
            raise ValueError(
                f"must not have limit_stirrup_stress: the {self.national.name} annex forbids Eq. 6.10N"
            )
        return self

    @property
    def national(self) -> Annex:
        return ANNEXES[self.annex] if self.annex else RECOMMENDED

    def by_annex(self, name: str) -> object:
        return self.national.settings.get(name, type(self).model_fields[name].default)

    def is_own(self, name: str) -> bool:
        """Whether a setting is not what the annex, or else the code, gives."""
        return bool(getattr(self, name) != self.by_annex(name))

    def origin(self, name: str) -> str:
        if not self.annex:
            return ""
        annex = f"the {self.national.name} annex"
        return f", in place of {annex}'s {self.by_annex(name)}" if self.is_own(name) else f", by {annex}"


class Ec2023(Eurocode):
    cot_theta_max: float = Field(
        default=2.5, ge=1, le=2.5, description="The flattest strut that is permitted."
    )
    cot_theta: float | None = Field(
        default=None, ge=1, le=2.5, description="A fixed strut angle, in place of the best."
    )
    gamma_v: float = Field(
        default=1.4, ge=1, le=2.5, description="Partial factor for shear without stirrups."
    )
    gamma_sf: FibreFactor = 1.5
    k_tc: LongTermFactor = 0.85
    nu: float = Field(default=0.5, ge=0.3, le=0.6, description="The struts' effectiveness.")
    use_a_v: bool = Field(default=True, description="Use the mechanical shear span in place of d.")
    kappa_o: float = Field(default=0.5, ge=0.1, le=1, description="Annex L: the fibres' orientation factor.")
    fibres_times_cot_theta: bool = Field(
        default=False, description="Annex L, with stirrups: multiply the fibres' term by cot θ."
    )


class ModelCode(Choices):
    gamma_c: ConcreteFactor = 1.5
    gamma_s: SteelFactor = 1.15
    gamma_f: float = Field(
        default=1.5, ge=1, le=2.5, description="Partial factor of `mc2010_frc_mcft` alone."
    )
    cap_strain: bool = Field(default=False, description="Take ε_x as at most 0.003.")
    frc_cap_steel_ratio: bool = Field(default=True, description="Take ρ as at most 2 % in Eq. 7.7-5.")
    frc_theta_deg: float = Field(default=45, ge=30, le=45, description="The flattest strut beside Eq. 7.7-5.")


class Aci(Choices):
    phi: float = Field(default=0.75, ge=0.5, le=1, description="Strength reduction factor.")
    lightweight: float = Field(default=1, ge=0.75, le=1, description="The factor λ.")


class As3600(Choices):
    phi: float = Field(
        default=0.75, ge=0.5, le=1, description="Capacity factor with minimum Class N fitments."
    )
    phi_brittle: float = Field(
        default=0.7, ge=0.5, le=1, description="Capacity factor otherwise, and for crushing."
    )
    crushing_factor: float = Field(default=0.9, ge=0.9, le=1, description="In V_u,max; 1 before Amendment 2.")


class Csa(Choices):
    phi_c: float = Field(default=0.65, ge=0.5, le=1, description="Resistance factor for concrete.")
    phi_s: float = Field(default=0.85, ge=0.5, le=1, description="Resistance factor for bars.")
    phi_p: float = Field(default=0.9, ge=0.5, le=1, description="Resistance factor for tendons.")
    lightweight: float = Field(default=1, ge=0.75, le=1, description="The factor λ.")


class Rilem(Choices):
    gamma_c: ConcreteFactor = 1.5
    gamma_s: SteelFactor = 1.15


class Afgc(Choices):
    gamma_c: ConcreteFactor = 1.5
    gamma_s: SteelFactor = 1.15
    gamma_cf: FibreFactor = 1.3
    gamma_cf_gamma_e: float = Field(default=1.5, ge=1, le=2.5, description="Divides the concrete's term.")
    alpha_cc: LongTermFactor = 0.85
    orientation: float = Field(default=1.25, ge=1, le=3, description="The fibres' orientation factor K.")
    crushing_by_tan_theta: bool = Field(default=False, description="Use the higher V_Rd,max of NF P18-710.")


class Lantsoght(Choices):
    constants: Literal["shearbook", "author"] = Field(
        default="shearbook",
        description="The material constants that the paper omits: `shearbook`, or `author` for those of "
        "her own program.",
    )

    @property
    def is_authors(self) -> bool:
        return self.constants == "author"


class CalibratedFactor(Choices):
    model: str
    model_version: int
    beams: BeamClass
    tests: int
    fractile_5: float = Field(gt=0, le=1, description="The characteristic capacity over the mean.")
    ranges: dict[Amount, Annotated[list[float], Field(min_length=2, max_length=2)]] = Field(
        description="The least and the greatest of the tests."
    )


class Calibration(Choices):
    id: str = Field(pattern=r"^[\w-]{1,40}$")
    revision: int = Field(ge=1)
    factors: list[CalibratedFactor]


class Settings(Choices):
    gamma_r: float = Field(
        default=1.5,
        ge=1,
        le=5,
        description="Divides a research model's characteristic capacity to give its design capacity. "
        "This factor is Shearbook's own: no paper or code prescribes it.",
    )
    fibre_characteristic_ratio: float = Field(
        default=0.6,
        ge=0.3,
        le=1,
        description="For the codes: a fibre concrete's characteristic strength over its mean, where only "
        "the mean is given. This ratio is Shearbook's own.",
    )
    calibration: Calibration | None = Field(
        default=None, description="Fractiles from a firm's own tests. A project sets it by `calibration_id`."
    )
    ec2_2004: Ec2004 = Field(default_factory=Ec2004)
    ec2_2023: Ec2023 = Field(default_factory=Ec2023)
    mc2010: ModelCode = Field(default_factory=ModelCode)
    aci318: Aci = Field(default_factory=Aci)
    as3600_2018: As3600 = Field(default_factory=As3600)
    csa_a23_3: Csa = Field(default_factory=Csa)
    rilem2003: Rilem = Field(default_factory=Rilem)
    afgc2013: Afgc = Field(default_factory=Afgc)
    lantsoght2023: Lantsoght = Field(default_factory=Lantsoght)
