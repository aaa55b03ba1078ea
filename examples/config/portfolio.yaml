# A made-up tracker plant and wind farm, from weather runs and their meters, and their total.
sites:
- id: my-plant
  kind: pv
  latitude: -32.3
  longitude: -58.0
  capacity_mw: 20
  mount: single-axis
  measurements: {path: meters/plant.csv, units: {power: kW}}
  weather: {path: grib, delay: 5h}
- id: my-farm
  kind: wind
  latitude: -32.6
  longitude: -56.4
  capacity_mw: 30
  hub_height_m: 90
  # Serves until there are two weeks of history.
  power_curve:
    speed_ms: [3, 5, 7, 9, 11, 13, 25]
    power_mw: [0, 2.7, 9, 19, 28, 30, 30]
  measurements: live
  weather: {path: grib, delay: 5h}
portfolios:
- {id: both, sites: [my-plant, my-farm]}
market: {time_zone: America/Montevideo}
