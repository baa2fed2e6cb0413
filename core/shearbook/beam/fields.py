"""Every field of a beam, declared once: the schema, the batch checks and the manual are built from here."""

from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches

TEXT_LENGTH = 200
FAR_FROM_THE_END = 5  # in transmission lengths: tendons are then fully developed
CURVE_POINTS = 2000
CURVE_WIDTH_MM = 50
CURVE_STRESS_MPA = 30
BAR_MATERIALS = ("steel", "stainless", "carbon", "glass", "basalt", "aramid", "frp")


@dataclass(frozen=True)
class Number:
    name: str
    label: str
    unit: str
    least: float
    greatest: float
    default: float | None = None

    @property
    def allowed(self) -> str:
        return f"a number from {self.least:,} to {self.greatest:,} {self.unit}".rstrip()


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    options: tuple[str, ...]
    default: str | None = None

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)


@dataclass(frozen=True)
class Text:
    name: str
    label: str
    allowed = f"text of at most {TEXT_LENGTH} characters, none of them NUL"


@dataclass(frozen=True)
class Notation:
    name: str
    label: str
    examples: tuple[str, ...]

    @property
    def allowed(self) -> str:
        return f"text such as {', '.join(self.examples[:-1])} or {self.examples[-1]}"


@dataclass(frozen=True)
class Curve:
    name: str
    label: str
    allowed = (
        f"a list of 2 to {CURVE_POINTS:,} [crack width, stress] pairs, with widths that rise within "
        f"0 to {CURVE_WIDTH_MM} mm and stresses from 0 to {CURVE_STRESS_MPA} MPa"
    )


Field = Number | Choice | Text | Notation | Curve

# The limits are physical ones, wide enough for any real beam and narrow enough to catch other units.
GROUPS: dict[str, tuple[Field, ...]] = {
    "Identity": (Text("name", "Name of the beam"),),
    "Notation": (
        Notation("bars", "Tension bars, as drawn", ("4H20", "2Ø16+1Ø12", "3-#9", "4H25 / 2H20")),
        Notation("stirrups", "Stirrups, as drawn", ("H10@200", "4L-#4@6in", "Ø8/15cm")),
        Notation("concrete", "Grade of the concrete", ("C30/37", "M25 cube", "N32", "4000 psi")),
        Notation("steel", "Grade of the bars and stirrups", ("B500B", "Grade 60", "Fe415")),
    ),
    "Section": (
        Number("b_mm", "Web width", "mm", 25, 10_000),
        Number("h_mm", "Overall depth", "mm", 40, 10_000),
        Number("d_mm", "Effective depth", "mm", 30, 10_000),
        Number("z_mm", "Lever arm, in place of 0.9·d", "mm", 20, 10_000),
        Number("cover_mm", "Cover to the stirrups", "mm", 10, 150),
        Choice(
            "member_type",
            "Kind of member, for the minimum stirrups",
            ("beam", "slab", "minor"),
            default="beam",
        ),
    ),
    "Flanges": (
        Number("flange_width_mm", "Effective width of the top flange", "mm", 0, 30_000),
        Number("flange_depth_mm", "Depth of the top flange", "mm", 0, 5000),
        Number("bottom_flange_width_mm", "Effective width of the bottom flange", "mm", 0, 30_000),
        Number("bottom_flange_depth_mm", "Depth of the bottom flange", "mm", 0, 5000),
        Number("asf_mm2", "Area of the bars across the compressed flange, in one spacing", "mm²", 0, 20_000),
        Number("flange_bar_spacing_mm", "Spacing of those bars along the beam", "mm", 25, 3000),
    ),
    "Loading": (
        Number("a_mm", "Shear span", "mm", 30, 100_000),
        Number("a_over_d", "Shear span over effective depth", "", 0.1, 50),
        Choice("load", "Kind of load", ("point", "uniform"), default="point"),
        Number("span_mm", "Span, or distance between points of zero moment", "mm", 200, 200_000),
    ),
    "Tension steel": (
        Number("as_mm2", "Area of the tension bars", "mm²", 5, 1_000_000),
        Number("rho_pct", "Tension steel ratio, As/(b·d)", "%", 0.07, 12),
        Number("bar_diameter_mm", "Diameter of the tension bars", "mm", 4, 75),
        Number("bars_per_layer", "Bars in one layer", "", 1, 200),
        Number("fy_mpa", "Yield strength of the tension bars", "MPa", 150, 3700, default=500),
        Number("es_mpa", "Modulus of the tension bars", "MPa", 32_000, 250_000, default=200_000),
        Choice("bar_material", "What the tension bars are made of", BAR_MATERIALS, default="steel"),
        Choice("bar_surface", "Surface of the tension bars", ("ribbed", "plain"), default="ribbed"),
        Number("skin_steel_mm2", "Area of longitudinal bars along the web", "mm²", 0, 1_000_000),
        Number("as2_mm2", "Area of the bars at the other face, for torsion", "mm²", 0, 1_000_000),
    ),
    "Prestress": (
        Number("prestress_kn", "Force in the bonded tendons, after losses", "kN", 0, 500_000),
        Number("ap_mm2", "Area of the tendons", "mm²", 0, 500_000),
        Number("tendon_depth_mm", "Depth of the tendons, from the same face as d", "mm", 10, 10_000),
        Number(
            "tendon_slope_deg", "Slope, positive where it relieves the shear", "degrees", -30, 30, default=0
        ),
        Number(
            "transmission_ratio",
            "Distance from the end over the transmission length",
            "",
            0,
            FAR_FROM_THE_END,
            default=FAR_FROM_THE_END,
        ),
        Number("fpu_mpa", "Tensile strength of the tendons", "MPa", 700, 2500, default=1860),
        Number("fpy_mpa", "Proof stress of the tendons", "MPa", 500, 2400),
        Number("ep_mpa", "Modulus of the tendons", "MPa", 150_000, 250_000, default=195_000),
        Number("duct_widths_mm", "Sum of the ducts' widths at one level of the web", "mm", 0, 5000),
        Choice(
            "duct_kind",
            "Kind of duct",
            ("grouted_metal", "grouted_plastic", "grouted_thin_plastic", "ungrouted"),
        ),
    ),
    "Concrete": (
        Number("fcm_mpa", "Mean cylinder strength", "MPa", 10, 250),
        Number("fck_mpa", "Characteristic cylinder strength", "MPa", 6, 240),
        Number("fcube_mpa", "Mean cube strength", "MPa", 10, 300),
        Number("fct_mpa", "Mean direct tensile strength", "MPa", 0.5, 20),
        Number("fsp_mpa", "Mean splitting strength", "MPa", 0.5, 30),
        Number("ec_mpa", "Modulus of the concrete", "MPa", 5000, 80_000),
        Number("aggregate_mm", "Greatest aggregate size", "mm", 0, 80, default=16),
        Number("recycled_aggregate_pct", "Share of the coarse aggregate that is recycled", "%", 0, 100),
    ),
    "Stirrups": (
        Number("asw_mm2", "Area of all the legs of one stirrup", "mm²", 0, 50_000),
        Number("stirrup_spacing_mm", "Spacing along the beam", "mm", 25, 3000),
        Number("stirrup_diameter_mm", "Diameter of the stirrups", "mm", 3, 40),
        Number("stirrup_legs", "Legs across the width", "", 1, 100, default=2),
        Number("rho_w_pct", "Stirrup ratio, Asw/(b·s·sin α)", "%", 0, 6),
        Number("fyw_mpa", "Yield strength of the stirrups", "MPa", 150, 2000, default=500),
        Number("stirrup_angle_deg", "Angle α to the beam's axis", "degrees", 30, 90, default=90),
        Choice("stirrup_material", "What the stirrups are made of", BAR_MATERIALS, default="steel"),
    ),
    "Short spans": (
        Number("load_plate_mm", "Length of the plate under the load, along the beam", "mm", 10, 10_000),
        Number("support_plate_mm", "Length of the bearing at the support, along the beam", "mm", 10, 10_000),
        Number("rho_h_pct", "Ratio of the horizontal web bars, Ash/(b·sh)", "%", 0, 6),
        Number("fyh_mpa", "Yield strength of the horizontal web bars", "MPa", 150, 2000, default=500),
    ),
    "Fibres": (
        Number("vf_pct", "Fibre volume fraction", "%", 0, 6),
        Number("fibre_dosage_kg_m3", "Fibre dosage", "kg/m³", 0, 470),
        Number("fibre_length_mm", "Fibre length", "mm", 5, 120),
        Number("fibre_diameter_mm", "Fibre diameter", "mm", 0.1, 2),
        Choice(
            "fibre_shape", "Fibre shape", ("hooked", "crimped", "straight", "indented"), default="straight"
        ),
        Number("fibre_strength_mpa", "Tensile strength of the fibres", "MPa", 200, 4000, default=1100),
    ),
    "Fibre concrete": (
        *(Number(f"fr{j}_mpa", f"Mean residual flexural strength fR{j}", "MPa", 0, 50) for j in range(1, 5)),
        *(Number(f"fr{j}k_mpa", f"Characteristic value of fR{j}", "MPa", 0, 50) for j in range(1, 5)),
        Choice(
            "fr_source", "Where the residual strengths come from", ("tested", "estimated"), default="tested"
        ),
        Number("fibre_stress_mpa", "Mean tensile stress across the crack", "MPa", 0, 20),
        Number("fpc_mpa", "Post-cracking stress in direct tension", "MPa", 0, 20),
        Curve("tension_curve", "Stress against crack width in direct tension"),
    ),
    "Bond and shear friction": (
        Number("bond_stress_mpa", "Greatest bond stress of the bars", "MPa", 1, 100),
        Number("bond_slip_mm", "Slip at the greatest bond stress", "mm", 0.01, 10, default=1.5),
        Number("bond_exponent", "Exponent of the bond-slip law", "", 0.01, 0.95, default=0.3),
        Number("friction_m", "Shear friction coefficient m", "", 0.1, 3),
        Number("cohesion_mpa", "Shear friction cohesion c", "MPa", 0.1, 30),
    ),
    "Factored actions": (
        Number("v_ed_kn", "Shear force; at the support under uniform load", "kN", -100_000, 100_000),
        Number("m_ed_knm", "Bending moment, sagging positive", "kN·m", -1_000_000, 1_000_000),
        Number("m_max_knm", "Greatest moment of this sign in the member", "kN·m", -1_000_000, 1_000_000),
        Number("n_ed_kn", "Axial force, compression positive", "kN", -500_000, 500_000),
        Number("t_ed_knm", "Torque", "kN·m", -1_000_000, 1_000_000),
    ),
    "Unfactored dead load": (
        Number("v_dead_kn", "Shear force, for ACI's V_ci", "kN", -100_000, 100_000),
        Number("m_dead_knm", "Bending moment, for ACI's V_ci", "kN·m", -1_000_000, 1_000_000),
    ),
    "Test": (
        Number("v_test_kn", "Shear force at failure", "kN", 0.1, 100_000),
        Number("v_crack_kn", "Shear force at diagonal cracking", "kN", 0.1, 100_000),
        Choice("failure", "Observed failure", ("shear", "shear-flexure", "flexure")),
        Text("series", "Test programme"),
    ),
}

FIELDS: dict[str, Field] = {field.name: field for group in GROUPS.values() for field in group}
NUMBERS = {name: field for name, field in FIELDS.items() if isinstance(field, Number)}
CHOICES = {name: field for name, field in FIELDS.items() if isinstance(field, Choice)}
TEXTS = [name for name, field in FIELDS.items() if isinstance(field, Text)]
NOTATION = tuple(field.name for field in GROUPS["Notation"])

STIRRUP_AMOUNTS = ("asw_mm2", "stirrup_spacing_mm", "stirrup_legs", "rho_w_pct")
MATERIALS = ("recycled_aggregate_pct", "bar_material", "bar_surface", "stirrup_material")
FLANGES = (("flange_width_mm", "flange_depth_mm"), ("bottom_flange_width_mm", "bottom_flange_depth_mm"))
PRESTRESS_FIELDS = tuple(field.name for field in GROUPS["Prestress"])
FIBRE_STRENGTHS = tuple(field.name for field in GROUPS["Fibre concrete"])
FIBRE_AMOUNTS = ("vf_pct", "fibre_dosage_kg_m3", *FIBRE_STRENGTHS)
FIBRE_FIELDS = (*(field.name for field in GROUPS["Fibres"]), *FIBRE_STRENGTHS)

# A beam needs at least one field of each tuple.
REQUIRED = (("b_mm",), ("h_mm",), ("d_mm",), ("as_mm2", "rho_pct"), ("fcm_mpa", "fck_mpa"))
# Or one of these, from which the first of the tuple follows, or with which it is not needed.
STAND_INS = {
    "d_mm": ("cover_mm", "tendon_depth_mm"),
    "as_mm2": ("bars", "prestress_kn"),
    "fcm_mpa": ("concrete",),
}


def nearest_field(name: str, among: Collection[str] = FIELDS) -> str | None:
    """The field that `name` was most likely meant to be, if any is close."""
    name = name[:TEXT_LENGTH].lower()
    with_unit = [field for field in among if name and field.rpartition("_")[0] == name]
    return next(iter(with_unit or get_close_matches(name, among, n=1, cutoff=0.7)), None)


def unknown_field_message(name: str) -> str:
    nearest = nearest_field(name)
    return "is not a beam field" + (f"; the nearest is {nearest}" if nearest else "")
