"""A model's whole site, for the methods that need no section of their own."""

from msefe.model.schema import Model
from msefe.site.site import Site


def site_of(model: Model) -> Site:
    """Return the site, with its seepage and its soils' highest points where those matter. Raises `InputError`."""
    if not model.seepage and not any(soil.c_gradient or soil.undrained_gradient for soil in model.soils.values()):
        return Site.of(model)
    from msefe.geometry.build import build_section  # shapely is slow to import, and most hand checks do without

    return build_section(model).site
