"""The least stirrups or fibres that carry a beam's shear force."""

from shearbook.design.brief import Brief, Design, Layout
from shearbook.design.direct import design

__all__ = ["Brief", "Design", "Layout", "design"]
