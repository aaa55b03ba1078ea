# PostgreSQL, a key for Open-Meteo, a mirror of the weather, and Kafka with PLAIN.
postgres:
  url: postgresql://pampero@db.example.org:6432/pampero?sslmode=verify-full
  caSecret: postgres-ca
weather: {keySecret: open-meteo}
kafka:
  brokers: kafka-a:9094,kafka.example.org:9095
  sasl: {mechanism: PLAIN}
data: {existingClaim: pampero-data}
fit: {besideIngest: false}
keda: {enabled: true}
networkPolicy: {fetchPorts: [443, 8080]}
