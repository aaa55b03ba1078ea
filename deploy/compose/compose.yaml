# Pampero on one machine, with each service in its own container. It has no TLS or tokens, so its
# ports are published on loopback alone. DATA is a folder with pampero.yaml and the files it names:
#   DATA=$PWD/my-plants docker compose -f deploy/compose/compose.yaml up --build
name: pampero

x-environment: &environment
  PAMPERO_KAFKA: kafka:9092
  PAMPERO_REDIS: redis://redis:6379/0
  PAMPERO_PARTITIONS: "4"
  PAMPERO_INSECURE: "true"
  PAMPERO_LISTEN: 0.0.0.0:50051
  PAMPERO_WEB_LISTEN: 0.0.0.0:8470
  PAMPERO_METRICS_LISTEN: 0.0.0.0:9464
  PAMPERO_VERIFICATION_ADDRESS: verification:50051
  PAMPERO_PV_ADDRESS: pv:50051
  PAMPERO_WIND_ADDRESS: wind:50051

x-service: &service
  image: pampero
  pull_policy: never
  entrypoint: [pampero, serve, /data/pampero.yaml, --service]
  environment: *environment
  volumes: ["${DATA:?set DATA to the folder of pampero.yaml}:/data"]
  read_only: true
  tmpfs: [/tmp]
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on: [kafka, redis]

services:
  ingest: {<<: *service, command: [ingest], build: ../..}
  motion: {<<: *service, command: [motion]}
  imagecast: {<<: *service, command: [imagecast]}
  irradiance: {<<: *service, command: [irradiance]}
  pv: {<<: *service, command: [pv]}
  wind: {<<: *service, command: [wind]}
  portfolio: {<<: *service, command: [portfolio]}
  verification: {<<: *service, command: [verification]}
  gateway:
    <<: *service
    command: [gateway]
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8470:8470"]

  kafka:
    image: apache/kafka:4.1.0
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: [kafka:/var/lib/kafka/data]
    restart: unless-stopped
  redis:
    image: redis:7
    command: [--appendonly, "yes"]
    volumes: [redis:/data]
    restart: unless-stopped
  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
    - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
    - ../../helm/pampero/files/alerts.yaml:/etc/prometheus/alerts.yaml:ro
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

volumes:
  kafka:
  redis:
