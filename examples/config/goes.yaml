# A PV plant, from NOAA's live GOES-East scans. Each is about 400 MB by day.
regions:
- id: uruguay
  images: images
  bounds: {south: -35, north: -30, west: -58.5, east: -53}
  s3: {buckets: [noaa-goes19]}
sites:
- id: La Jacinta
  kind: pv
  region: uruguay
  latitude: -31.4321
  longitude: -57.9084
  capacity_mw: 50
  turbidity: uruguay-north
