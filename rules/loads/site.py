"""The earthquake at the site, from the project's hazard values and soil logs. It needs no structure."""

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.notes import Need
from ifccheck.project.schema import Project
from ifccheck.text import Text

from ..foundations.boreholes import project_logs
from ..foundations.soil import Log, Soil
from . import spectrum as s
from .site_tables import Seismic

DEPTH = 30.0
HAZARD = Need(
    "seismic-hazard",
    Text("the earthquake hazard at the site"),
    "seismic",
    "pga = 0.25  # in g, from the national maps; or applies = false\nss = 0.4\ns1 = 0.25",
)
SITE = Need("site-class", Text("the seismic site class"), "seismic", 'site_class = "SD"')


def seismic(project: Project) -> Seismic:
    return project.table("seismic", Seismic)


def wall_coefficient(project: Project) -> float | None:
    """kh: as given, or else As, which is for a wall that cannot yield. None where it is not known."""
    given = seismic(project)
    if not given.applies:
        return 0.0
    if given.kh is not None or given.coefficient is not None:
        return given.coefficient if given.kh is None else given.kh
    try:
        return site_spectrum(project)[0].ground
    except CannotCheck:
        return None


def site_spectrum(project: Project) -> tuple[s.Spectrum, str]:
    """With a sentence on where its site class came from."""
    given = seismic(project)
    if given.pga is None or given.ss is None or given.s1 is None:
        raise CannotCheck(Text("Earthquake was not applied, because no hazard values are given."), HAZARD)
    site, source = _site_class(project)
    if site == "sf":
        reason = Text(
            "Earthquake was not applied. {source} That needs a study of the site: give its result as "
            "coefficient under [seismic].",
            source=source,
        )
        raise CannotCheck(reason)
    return s.Spectrum.of(site, given.pga, given.ss, given.s1), source


def _site_class(project: Project) -> tuple[s.SiteClass, str]:
    given = seismic(project)
    if given.site_class:
        return given.site_class, Text("The site class is {site}, as given.", site=given.site_class.upper())
    if velocity := given.shear_wave_velocity:
        site = s.class_by_velocity(velocity)
        return site, Text(
            "The site class is {site}, for Vs = {velocity:.0f} m/s.", site=site.upper(), velocity=velocity
        )
    if not (logs := project_logs(project)):
        reason = Text("Earthquake was not applied, because there is no site class and no soil log.")
        raise CannotCheck(reason, SITE)
    try:
        return max(map(class_of, logs), key=lambda found: found[0])
    except CannotCheck as why:
        raise CannotCheck(Text("Earthquake was not applied. {why}", why=why.reason), SITE) from None


def class_of(log: Log) -> tuple[s.SiteClass, str]:
    """The softest that the log shows. It has no plasticity or water content, so those count as adverse."""
    layers = log.between(0.0, DEPTH)
    thicknesses = [thickness for _, thickness in layers]
    strengths = [layer.cu for layer, _ in layers if layer.cu is not None]
    classes: list[s.SiteClass] = []
    means = []
    if len(strengths) == len(layers):
        mean = s.harmonic_mean(thicknesses, strengths)
        classes.append(s.class_by_strength(mean))
        means.append(f"su = {mean / 1e3:.0f} kPa")
    if not classes or all(layer.n is not None for layer, _ in layers):
        mean = s.harmonic_mean(thicknesses, [min(log.blows(layer), 100.0) for layer, _ in layers])
        classes.append(s.class_by_blows(mean))
        means.append(f"N = {mean:.1f}")
    if sum(t for layer, t in layers if layer.cu is not None and layer.cu < 25e3) > 3:
        classes.append("se")
    clays = [layer for layer in log.layers if layer.soil is Soil.CLAY]
    soft = sum(c.bottom - c.top for c in clays if (c.cu < 50e3 if c.cu else c.n is not None and c.n < 8))
    if soft > 35 or sum(t for layer, t in layers if layer.soil is Soil.WEAK) > 3:
        classes.append("sf")
    return max(classes), Text(
        "The site class is {site}, from the log {name}, whose top 30 m have a mean of {means}.",
        site=max(classes).upper(),
        name=log.name,
        means=", ".join(means),
    )
