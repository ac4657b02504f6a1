"""The requests for what a model cannot say about a road. No two give the same key."""

from ifccheck.model.notes import Need
from ifccheck.text import Text

SURFACE = Need(
    "road-surface",
    Text("which elements are the road"),
    "road",
    'surface = { name = "Asphalt*" }',
    Text("Model the road's surface as a solid, named as pavement or made of asphalt."),
)
FUNCTION = Need(
    "road-function",
    Text("the road's type, function and lanes"),
    "road",
    'type = "II"\nfunction = "secondary_collector"\nlanes = 2  # on each carriageway',
)
LANE = Need("road-lane", Text("the width of a lane"), "road", 'lane_width = "2.75 m"')
TRAFFIC = Need(
    "road-traffic",
    Text("the road's traffic"),
    "road",
    'traffic.growth = "5 %"\ntraffic.years_to_opening = "2 years"\ntraffic.design_life = "20 years"\n'
    'traffic.vehicles = [{ count = "400 veh/day", single_axles = ["6 tf"], tandem_axles = ["14 tf"] }]',
)
SITE = Need(
    "road-site",
    Text("the subgrade's CBR and the rainfall"),
    "road",
    'cbr = "6 %"\nrainfall = "2000 mm"  # in a year',
)
SERVICEABILITY = Need("road-serviceability", Text("the new surface's serviceability"), "road", "ip0 = 3.5")
LAYERS = Need(
    "road-layers",
    Text("what the pavement's layers are made of"),
    "road",
    'layers = [{ name = "Wearing course", mix = "laston", stability = "744 kgf" }]',
    Text("Model each layer as a solid, with a material such as Laston, Batu pecah kelas A or Sirtu kelas B."),
)
DRAINS = Need(
    "road-drains",
    Text("the drains' catchment, rainfall, lining and fall"),
    "road",
    'drains = [{ catchments = [{ area = "0.5 ha", c = 0.7 }], intensity = "120 mm/h" }]'
    "  # also manning_n, slope",
)
