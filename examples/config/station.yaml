# A pyranometer and nothing else. Its logger stamps the start of each interval, in local time.
sites:
- id: my-station
  kind: station
  latitude: -31.28
  longitude: -57.92
  step: 15m
  horizon: 3h
  measurements:
    path: logger/*.csv
    time_zone: America/Montevideo
    stamp: start
