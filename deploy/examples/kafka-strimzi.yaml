# A Kafka cluster for Pampero under the Strimzi operator, with the names that the chart's default
# values expect. Strimzi makes the Secrets pampero-cluster-ca-cert and pampero-kafka-user.
apiVersion: kafka.strimzi.io/v1
kind: KafkaNodePool
metadata:
  name: nodes
  labels: {strimzi.io/cluster: pampero}
spec:
  replicas: 3
  roles: [controller, broker]
  storage: {type: persistent-claim, size: 50Gi}
  resources:
    requests: {cpu: 500m, memory: 2Gi}
    limits: {memory: 2Gi}
---
apiVersion: kafka.strimzi.io/v1
kind: Kafka
metadata:
  name: pampero
spec:
  kafka:
    listeners:
    - {name: tls, port: 9093, type: internal, tls: true, authentication: {type: tls}}
    authorization: {type: simple}
    config:
      auto.create.topics.enable: false
      default.replication.factor: 3
      min.insync.replicas: 2
      offsets.topic.replication.factor: 3
  entityOperator:
    userOperator: {}
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaUser
metadata:
  name: pampero-kafka-user
  labels: {strimzi.io/cluster: pampero}
spec:
  authentication: {type: tls}
  authorization:
    type: simple
    acls:
    - resource: {type: topic, name: pampero., patternType: prefix}
      operations: [Create, Describe, Read, Write]
    - resource: {type: group, name: pampero., patternType: prefix}
      operations: [Describe, Read]
