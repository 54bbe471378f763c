"""Small devices in SI that a solver can get wrong with no sign of it."""

# A silicon diaphragm over water, under a constant gauge pressure. It is quasi-static.
SENSOR = """\
[mesh]
box = 8 8 3
size = 1e-3 1e-3 0.4e-3
[fluid]
density = 1000
viscosity = 1e-3
[plate top]
young = 112e9
poisson = 0.28
thickness = 100e-6
material_density = 2330
edge = clamped
[boundary bottom]
pressure = 100
[probe centre]
point = 0.5e-3 0.5e-3 0.4e-3
[time]
step = 0.01
end = 1
"""
STATIC_DEFLECTION = 0.00126532 * 100 * 1e-3**4 / (112e9 * 100e-6**3 / (12 * (1 - 0.28**2)))

# The same over air, with absolute pressures on both sides.
AMBIENT = """\
[mesh]
box = 8 5 2
size = 1.6e-3 1e-3 0.36e-3
[fluid]
density = 1.2
viscosity = 1.8e-5
[plate top]
young = 112e9
poisson = 0.28
thickness = 100e-6
material_density = 2330
edge = clamped
load = -101325 - 100*sin(2*pi*250*t)
[boundary left]
pressure = 101325
[probe c]
point = 0.8e-3 0.5e-3 0.36e-3
[time]
step = 5e-5
end = 1e-3
"""

# A sealed chamber, in steps far longer than any time of its own.
SEALED = """\
[mesh]
box = 8 8 4
size = 100e-6 100e-6 40e-6
[fluid]
density = 1000
viscosity = 1e-3
[plate top]
young = 170e9
poisson = 0.28
thickness = 5e-6
material_density = 2330
edge = clamped
load = 1e3*(1+x/100e-6)
[time]
step = 100
end = 300
"""

# Water that enters a channel at full speed from the first moment.
CHANNEL = """\
[mesh]
box = 6 3 3
size = 3e-3 1e-3 1e-3
[fluid]
density = 998
viscosity = 1e-3
[boundary left]
velocity_x = 0.16*y*(1e-3 - y)*z*(1e-3 - z)/1e-12
[boundary right]
pressure = 0
[time]
"""

# A duct whose inlet a restart can close.
RESTART = """\
[mesh]
box = 4 4 4
[fluid]
density = 1
viscosity = 0.1
[boundary left]
velocity_x = 16*y*(1-y)*z*(1-z)
[boundary right]
pressure = 0
[time]
step = 0.05
end = 0.5
scheme = midpoint
[output]
every = 1000
checkpoint = out/state.chk
"""

# The sensor's diaphragm over a sealed cavity of air.
AIR = (SENSOR.replace("density = 1000\nviscosity = 1e-3",
                      "density = 1.2\nviscosity = 1.8e-5\nbulk_modulus = 1.4*101325")
       .replace("[boundary bottom]\npressure = 100", "load = -100")
       .replace("step = 0.01\nend = 1", "step = 1e-4\nend = 1e-3"))

# A thin diaphragm on a chamber of water, driven through one open side.
CHAMBER = """\
[mesh]
box = 4 3 2
size = 1e-3 0.8e-3 0.3e-3
[fluid]
density = 998
viscosity = 1e-3
[plate top]
young = 169e9
poisson = 0.28
thickness = 5e-6
material_density = 2330
[boundary left]
pressure = 10
[probe centre]
point = 0.5e-3 0.4e-3 0.3e-3
[response]
from = 100
to = 2e4
points = 20
"""

# Water in the tube of pipe.geo, which is still to get its inlet. One step reaches the steady flow.
PIPE = """\
[mesh]
file = mesh.msh
scale = 1e-3
[fluid]
density = 1000
viscosity = 1e-3
[boundary outlet]
pressure = 0
[time]
step = 1e4
end = 1e4
"""
