# Rendered from helm/pampero by tools/render-manifests. Change the chart, not this file.
---
# Source: pampero/templates/network.yaml
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: pampero-all
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: all
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
  policyTypes: [Ingress, Egress]
  ingress:
  - ports: [{port: 9464}]
    from: [{"namespaceSelector":{"matchLabels":{"kubernetes.io/metadata.name":"monitoring"}}}]
  - ports: [{port: 50051}]
    from:
    - podSelector:
        matchLabels:
          app.kubernetes.io/name: pampero
          app.kubernetes.io/instance: "pampero"
          app.kubernetes.io/component: gateway
  - ports: [{port: 9464}, {port: 50051}, {port: 8470}]
    from:
    - podSelector:
        matchLabels:
          app.kubernetes.io/name: pampero
          app.kubernetes.io/instance: "pampero"
          app.kubernetes.io/component: test
  egress:
  - ports:
    - {port: 53, protocol: UDP}
    - {port: 53, protocol: TCP}
    - {port: 9092}
    - {port: 9093}
    - {port: 6379}
---
# Source: pampero/templates/network.yaml
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: pampero-gateway
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: gateway
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: gateway
  policyTypes: [Ingress, Egress]
  ingress:
  - ports: [{port: 50051}, {port: 8470}]
    from: []
  egress:
  - ports: [{port: 50051}]
    to:
    - podSelector:
        matchLabels:
          app.kubernetes.io/name: pampero
          app.kubernetes.io/instance: "pampero"
---
# Source: pampero/templates/network.yaml
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: pampero-test
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: test
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: test
  policyTypes: [Egress]
  egress:
  - ports: [{port: 9464}, {port: 50051}, {port: 8470}]
    to:
    - podSelector:
        matchLabels:
          app.kubernetes.io/name: pampero
          app.kubernetes.io/instance: "pampero"
---
# Source: pampero/templates/network.yaml
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: pampero-ingest
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: ingest
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: ingest
  policyTypes: [Egress]
  egress:
  - ports:
    - {port: 443}
---
# Source: pampero/templates/network.yaml
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: pampero-fit
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: fit
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: fit
  policyTypes: [Egress]
  egress:
  - ports:
    - {port: 443}

---
# Source: pampero/templates/deployments.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pampero-gateway
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: gateway
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: gateway
---
# Source: pampero/templates/deployments.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pampero-imagecast
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: imagecast
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: imagecast
---
# Source: pampero/templates/deployments.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pampero-ingest
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: ingest
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: ingest
---
# Source: pampero/templates/deployments.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pampero-irradiance
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: irradiance
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: irradiance
---
# Source: pampero/templates/deployments.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pampero-motion
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: motion
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: motion
---
# Source: pampero/templates/deployments.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pampero-portfolio
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: portfolio
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: portfolio
---
# Source: pampero/templates/deployments.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pampero-pv
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: pv
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: pv
---
# Source: pampero/templates/deployments.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pampero-verification
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: verification
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: verification
---
# Source: pampero/templates/deployments.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: pampero-wind
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: wind
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: wind

---
# Source: pampero/templates/config.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: pampero-config
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: config
data:
  pampero.yaml: |
    regions:
    - id: uruguay
      images: /data/scans
      bounds: {south: -35, north: -30, west: -58.5, east: -53}
    sites:
    - {id: La Jacinta, kind: pv, region: uruguay, latitude: -31.4321, longitude: -57.9084, capacity_mw: 50}

---
# Source: pampero/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: pampero-gateway
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: gateway
spec:
  type: ClusterIP
  selector:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: gateway
  ports:
  - {name: grpc, port: 50051, targetPort: grpc}
  - {name: web, port: 443, targetPort: web, appProtocol: https}
---
# Source: pampero/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: pampero-verification
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: verification
spec:
  # Headless, so that the gateway spreads its calls over the replicas. One that is not ready
  # for want of Kafka still answers those.
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: verification
  ports:
  - {name: grpc, port: 50051, targetPort: grpc}
---
# Source: pampero/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: pampero-pv
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: pv
spec:
  # Headless, so that the gateway spreads its calls over the replicas. One that is not ready
  # for want of Kafka still answers those.
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: pv
  ports:
  - {name: grpc, port: 50051, targetPort: grpc}
---
# Source: pampero/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: pampero-wind
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: wind
spec:
  # Headless, so that the gateway spreads its calls over the replicas. One that is not ready
  # for want of Kafka still answers those.
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: wind
  ports:
  - {name: grpc, port: 50051, targetPort: grpc}
---
# Source: pampero/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: pampero-metrics
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: metrics
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
  ports:
  - {name: metrics, port: 9464, targetPort: metrics}

---
# Source: pampero/templates/deployments.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pampero-gateway
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: gateway
spec:
  replicas: 2
  strategy: {rollingUpdate: {maxUnavailable: 0}}
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: gateway
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pampero
        app.kubernetes.io/instance: "pampero"
        app.kubernetes.io/component: gateway
      annotations:
        checksum/config: 36a1d395be4d87846cae2ba5f70a8db9aa26b95746869b65421ab86ca7aea9d2
    spec:
      terminationGracePeriodSeconds: 55
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: gateway
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that start with PAMPERO_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
      - {name: config, configMap: {name: pampero-config}}
      - {name: tmp, emptyDir: {}}
      - name: kafka
        secret:
          secretName: "pampero-kafka-user"
      - name: kafka-ca
        secret:
          secretName: "pampero-cluster-ca-cert"
          items: [{key: ca.crt, path: ca.crt}]
      - name: peer-ca
        secret:
          secretName: "pampero-peer-tls"
          items: [{key: ca.crt, path: ca.crt}]
      - name: peer-token
        secret:
          secretName: "pampero-peer-token"
      - name: redis
        secret:
          secretName: "pampero-redis"
      - name: tls
        secret:
          secretName: "pampero-gateway-tls"
      - name: tokens
        secret:
          secretName: "pampero-tokens"
      containers:
      - name: gateway
        image: "pampero:0.1.0"
        resources:
          requests: {cpu: "100m", memory: 768Mi}
          limits: {memory: 768Mi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        args: ["serve","/etc/pampero/pampero.yaml","--service","gateway"]
        env:
        - {name: PAMPERO_KAFKA, value: "pampero-kafka-bootstrap:9093"}
        - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
        - {name: PAMPERO_LISTEN, value: "0.0.0.0:50051"}
        - {name: PAMPERO_METRICS_LISTEN, value: "0.0.0.0:9464"}
        - {name: PAMPERO_PARTITIONS, value: "12"}
        - {name: PAMPERO_PEER_TOKEN_FILE, value: "/secrets/peer-token/token"}
        - {name: PAMPERO_PV_ADDRESS, value: "pampero-pv:50051"}
        - {name: PAMPERO_RDKAFKA_SECURITY_PROTOCOL, value: "ssl"}
        - {name: PAMPERO_RDKAFKA_SSL_CA_LOCATION, value: "/secrets/kafka-ca/ca.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION, value: "/secrets/kafka/user.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_KEY_LOCATION, value: "/secrets/kafka/user.key"}
        - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
        - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
        - {name: PAMPERO_REPLICATION, value: "3"}
        - {name: PAMPERO_TLS_CA_FILE, value: "/secrets/peer-ca/ca.crt"}
        - {name: PAMPERO_TLS_CERT_FILE, value: "/secrets/tls/tls.crt"}
        - {name: PAMPERO_TLS_KEY_FILE, value: "/secrets/tls/tls.key"}
        - {name: PAMPERO_TOKENS_FILE, value: "/secrets/tokens/tokens.yaml"}
        - {name: PAMPERO_VERIFICATION_ADDRESS, value: "pampero-verification:50051"}
        - {name: PAMPERO_WEB_LISTEN, value: "0.0.0.0:8470"}
        - {name: PAMPERO_WIND_ADDRESS, value: "pampero-wind:50051"}
        volumeMounts:
        - {name: config, mountPath: /etc/pampero, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        - {name: kafka, mountPath: /secrets/kafka, readOnly: true}
        - {name: kafka-ca, mountPath: /secrets/kafka-ca, readOnly: true}
        - {name: peer-ca, mountPath: /secrets/peer-ca, readOnly: true}
        - {name: peer-token, mountPath: /secrets/peer-token, readOnly: true}
        - {name: redis, mountPath: /secrets/redis, readOnly: true}
        - {name: tls, mountPath: /secrets/tls, readOnly: true}
        - {name: tokens, mountPath: /secrets/tokens, readOnly: true}
        ports:
        - {name: metrics, containerPort: 9464}
        - {name: grpc, containerPort: 50051}
        - {name: web, containerPort: 8470}
        # It serves on while the Service drops it, and its clients move to another replica.
        lifecycle:
          preStop:
            exec: {command: [sleep, "20"]}
        startupProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 2
          failureThreshold: 60
        livenessProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: metrics}
          periodSeconds: 5
          timeoutSeconds: 3
---
# Source: pampero/templates/deployments.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pampero-imagecast
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: imagecast
spec:
  replicas: 1
  strategy: {rollingUpdate: {maxUnavailable: 0}}
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: imagecast
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pampero
        app.kubernetes.io/instance: "pampero"
        app.kubernetes.io/component: imagecast
      annotations:
        checksum/config: 36a1d395be4d87846cae2ba5f70a8db9aa26b95746869b65421ab86ca7aea9d2
    spec:
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: imagecast
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that start with PAMPERO_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
      - {name: config, configMap: {name: pampero-config}}
      - {name: tmp, emptyDir: {}}
      - name: kafka
        secret:
          secretName: "pampero-kafka-user"
      - name: kafka-ca
        secret:
          secretName: "pampero-cluster-ca-cert"
          items: [{key: ca.crt, path: ca.crt}]
      - name: redis
        secret:
          secretName: "pampero-redis"
      containers:
      - name: imagecast
        image: "pampero:0.1.0"
        resources:
          requests: {cpu: "100m", memory: 1Gi}
          limits: {memory: 1Gi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        args: ["serve","/etc/pampero/pampero.yaml","--service","imagecast"]
        env:
        - {name: PAMPERO_KAFKA, value: "pampero-kafka-bootstrap:9093"}
        - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
        - {name: PAMPERO_METRICS_LISTEN, value: "0.0.0.0:9464"}
        - {name: PAMPERO_PARTITIONS, value: "12"}
        - {name: PAMPERO_RDKAFKA_SECURITY_PROTOCOL, value: "ssl"}
        - {name: PAMPERO_RDKAFKA_SSL_CA_LOCATION, value: "/secrets/kafka-ca/ca.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION, value: "/secrets/kafka/user.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_KEY_LOCATION, value: "/secrets/kafka/user.key"}
        - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
        - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
        - {name: PAMPERO_REPLICATION, value: "3"}
        volumeMounts:
        - {name: config, mountPath: /etc/pampero, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        - {name: kafka, mountPath: /secrets/kafka, readOnly: true}
        - {name: kafka-ca, mountPath: /secrets/kafka-ca, readOnly: true}
        - {name: redis, mountPath: /secrets/redis, readOnly: true}
        ports:
        - {name: metrics, containerPort: 9464}
        startupProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 2
          failureThreshold: 60
        livenessProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: metrics}
          periodSeconds: 5
          timeoutSeconds: 3
---
# Source: pampero/templates/deployments.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pampero-ingest
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: ingest
spec:
  replicas: 1
  # It reads the files that it has listed or downloaded itself, so two must not overlap.
  strategy: {type: Recreate}
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: ingest
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pampero
        app.kubernetes.io/instance: "pampero"
        app.kubernetes.io/component: ingest
      annotations:
        checksum/config: 36a1d395be4d87846cae2ba5f70a8db9aa26b95746869b65421ab86ca7aea9d2
    spec:
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: ingest
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that start with PAMPERO_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
      - {name: config, configMap: {name: pampero-config}}
      - {name: tmp, emptyDir: {}}
      - {name: data, emptyDir: {}}
      - name: kafka
        secret:
          secretName: "pampero-kafka-user"
      - name: kafka-ca
        secret:
          secretName: "pampero-cluster-ca-cert"
          items: [{key: ca.crt, path: ca.crt}]
      - name: redis
        secret:
          secretName: "pampero-redis"
      containers:
      - name: ingest
        image: "pampero:0.1.0"
        resources:
          requests: {cpu: "50m", memory: 512Mi}
          limits: {memory: 512Mi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        args: ["serve","/etc/pampero/pampero.yaml","--service","ingest"]
        env:
        - {name: PAMPERO_KAFKA, value: "pampero-kafka-bootstrap:9093"}
        - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
        - {name: PAMPERO_METRICS_LISTEN, value: "0.0.0.0:9464"}
        - {name: PAMPERO_PARTITIONS, value: "12"}
        - {name: PAMPERO_RDKAFKA_SECURITY_PROTOCOL, value: "ssl"}
        - {name: PAMPERO_RDKAFKA_SSL_CA_LOCATION, value: "/secrets/kafka-ca/ca.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION, value: "/secrets/kafka/user.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_KEY_LOCATION, value: "/secrets/kafka/user.key"}
        - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
        - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
        - {name: PAMPERO_REPLICATION, value: "3"}
        - {name: PAMPERO_WEATHER_CACHE, value: "/data/weather-cache"}
        volumeMounts:
        - {name: config, mountPath: /etc/pampero, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        - {name: data, mountPath: /data}
        - {name: kafka, mountPath: /secrets/kafka, readOnly: true}
        - {name: kafka-ca, mountPath: /secrets/kafka-ca, readOnly: true}
        - {name: redis, mountPath: /secrets/redis, readOnly: true}
        ports:
        - {name: metrics, containerPort: 9464}
        startupProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 2
          failureThreshold: 60
        livenessProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: metrics}
          periodSeconds: 5
          timeoutSeconds: 3
---
# Source: pampero/templates/deployments.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pampero-irradiance
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: irradiance
spec:
  replicas: 1
  strategy: {rollingUpdate: {maxUnavailable: 0}}
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: irradiance
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pampero
        app.kubernetes.io/instance: "pampero"
        app.kubernetes.io/component: irradiance
      annotations:
        checksum/config: 36a1d395be4d87846cae2ba5f70a8db9aa26b95746869b65421ab86ca7aea9d2
    spec:
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: irradiance
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that start with PAMPERO_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
      - {name: config, configMap: {name: pampero-config}}
      - {name: tmp, emptyDir: {}}
      - name: kafka
        secret:
          secretName: "pampero-kafka-user"
      - name: kafka-ca
        secret:
          secretName: "pampero-cluster-ca-cert"
          items: [{key: ca.crt, path: ca.crt}]
      - name: redis
        secret:
          secretName: "pampero-redis"
      containers:
      - name: irradiance
        image: "pampero:0.1.0"
        resources:
          requests: {cpu: "50m", memory: 768Mi}
          limits: {memory: 768Mi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        args: ["serve","/etc/pampero/pampero.yaml","--service","irradiance"]
        env:
        - {name: PAMPERO_KAFKA, value: "pampero-kafka-bootstrap:9093"}
        - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
        - {name: PAMPERO_METRICS_LISTEN, value: "0.0.0.0:9464"}
        - {name: PAMPERO_PARTITIONS, value: "12"}
        - {name: PAMPERO_RDKAFKA_SECURITY_PROTOCOL, value: "ssl"}
        - {name: PAMPERO_RDKAFKA_SSL_CA_LOCATION, value: "/secrets/kafka-ca/ca.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION, value: "/secrets/kafka/user.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_KEY_LOCATION, value: "/secrets/kafka/user.key"}
        - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
        - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
        - {name: PAMPERO_REPLICATION, value: "3"}
        volumeMounts:
        - {name: config, mountPath: /etc/pampero, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        - {name: kafka, mountPath: /secrets/kafka, readOnly: true}
        - {name: kafka-ca, mountPath: /secrets/kafka-ca, readOnly: true}
        - {name: redis, mountPath: /secrets/redis, readOnly: true}
        ports:
        - {name: metrics, containerPort: 9464}
        startupProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 2
          failureThreshold: 60
        livenessProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: metrics}
          periodSeconds: 5
          timeoutSeconds: 3
---
# Source: pampero/templates/deployments.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pampero-motion
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: motion
spec:
  replicas: 1
  strategy: {rollingUpdate: {maxUnavailable: 0}}
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: motion
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pampero
        app.kubernetes.io/instance: "pampero"
        app.kubernetes.io/component: motion
      annotations:
        checksum/config: 36a1d395be4d87846cae2ba5f70a8db9aa26b95746869b65421ab86ca7aea9d2
    spec:
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: motion
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that start with PAMPERO_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
      - {name: config, configMap: {name: pampero-config}}
      - {name: tmp, emptyDir: {}}
      - name: kafka
        secret:
          secretName: "pampero-kafka-user"
      - name: kafka-ca
        secret:
          secretName: "pampero-cluster-ca-cert"
          items: [{key: ca.crt, path: ca.crt}]
      - name: redis
        secret:
          secretName: "pampero-redis"
      containers:
      - name: motion
        image: "pampero:0.1.0"
        resources:
          requests: {cpu: "50m", memory: 512Mi}
          limits: {memory: 512Mi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        args: ["serve","/etc/pampero/pampero.yaml","--service","motion"]
        env:
        - {name: PAMPERO_KAFKA, value: "pampero-kafka-bootstrap:9093"}
        - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
        - {name: PAMPERO_METRICS_LISTEN, value: "0.0.0.0:9464"}
        - {name: PAMPERO_PARTITIONS, value: "12"}
        - {name: PAMPERO_RDKAFKA_SECURITY_PROTOCOL, value: "ssl"}
        - {name: PAMPERO_RDKAFKA_SSL_CA_LOCATION, value: "/secrets/kafka-ca/ca.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION, value: "/secrets/kafka/user.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_KEY_LOCATION, value: "/secrets/kafka/user.key"}
        - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
        - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
        - {name: PAMPERO_REPLICATION, value: "3"}
        volumeMounts:
        - {name: config, mountPath: /etc/pampero, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        - {name: kafka, mountPath: /secrets/kafka, readOnly: true}
        - {name: kafka-ca, mountPath: /secrets/kafka-ca, readOnly: true}
        - {name: redis, mountPath: /secrets/redis, readOnly: true}
        ports:
        - {name: metrics, containerPort: 9464}
        startupProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 2
          failureThreshold: 60
        livenessProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: metrics}
          periodSeconds: 5
          timeoutSeconds: 3
---
# Source: pampero/templates/deployments.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pampero-portfolio
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: portfolio
spec:
  replicas: 1
  strategy: {rollingUpdate: {maxUnavailable: 0}}
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: portfolio
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pampero
        app.kubernetes.io/instance: "pampero"
        app.kubernetes.io/component: portfolio
      annotations:
        checksum/config: 36a1d395be4d87846cae2ba5f70a8db9aa26b95746869b65421ab86ca7aea9d2
    spec:
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: portfolio
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that start with PAMPERO_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
      - {name: config, configMap: {name: pampero-config}}
      - {name: tmp, emptyDir: {}}
      - name: kafka
        secret:
          secretName: "pampero-kafka-user"
      - name: kafka-ca
        secret:
          secretName: "pampero-cluster-ca-cert"
          items: [{key: ca.crt, path: ca.crt}]
      - name: redis
        secret:
          secretName: "pampero-redis"
      containers:
      - name: portfolio
        image: "pampero:0.1.0"
        resources:
          requests: {cpu: "50m", memory: 256Mi}
          limits: {memory: 256Mi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        args: ["serve","/etc/pampero/pampero.yaml","--service","portfolio"]
        env:
        - {name: PAMPERO_KAFKA, value: "pampero-kafka-bootstrap:9093"}
        - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
        - {name: PAMPERO_METRICS_LISTEN, value: "0.0.0.0:9464"}
        - {name: PAMPERO_PARTITIONS, value: "12"}
        - {name: PAMPERO_RDKAFKA_SECURITY_PROTOCOL, value: "ssl"}
        - {name: PAMPERO_RDKAFKA_SSL_CA_LOCATION, value: "/secrets/kafka-ca/ca.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION, value: "/secrets/kafka/user.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_KEY_LOCATION, value: "/secrets/kafka/user.key"}
        - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
        - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
        - {name: PAMPERO_REPLICATION, value: "3"}
        volumeMounts:
        - {name: config, mountPath: /etc/pampero, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        - {name: kafka, mountPath: /secrets/kafka, readOnly: true}
        - {name: kafka-ca, mountPath: /secrets/kafka-ca, readOnly: true}
        - {name: redis, mountPath: /secrets/redis, readOnly: true}
        ports:
        - {name: metrics, containerPort: 9464}
        startupProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 2
          failureThreshold: 60
        livenessProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: metrics}
          periodSeconds: 5
          timeoutSeconds: 3
---
# Source: pampero/templates/deployments.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pampero-pv
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: pv
spec:
  replicas: 1
  strategy: {rollingUpdate: {maxUnavailable: 0}}
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: pv
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pampero
        app.kubernetes.io/instance: "pampero"
        app.kubernetes.io/component: pv
      annotations:
        checksum/config: 36a1d395be4d87846cae2ba5f70a8db9aa26b95746869b65421ab86ca7aea9d2
    spec:
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: pv
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that start with PAMPERO_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
      - {name: config, configMap: {name: pampero-config}}
      - {name: tmp, emptyDir: {}}
      - name: kafka
        secret:
          secretName: "pampero-kafka-user"
      - name: kafka-ca
        secret:
          secretName: "pampero-cluster-ca-cert"
          items: [{key: ca.crt, path: ca.crt}]
      - name: peer-token
        secret:
          secretName: "pampero-peer-token"
      - name: redis
        secret:
          secretName: "pampero-redis"
      - name: tls
        secret:
          secretName: "pampero-peer-tls"
      containers:
      - name: pv
        image: "pampero:0.1.0"
        resources:
          requests: {cpu: "50m", memory: 768Mi}
          limits: {memory: 768Mi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        args: ["serve","/etc/pampero/pampero.yaml","--service","pv"]
        env:
        - {name: PAMPERO_KAFKA, value: "pampero-kafka-bootstrap:9093"}
        - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
        - {name: PAMPERO_LISTEN, value: "0.0.0.0:50051"}
        - {name: PAMPERO_METRICS_LISTEN, value: "0.0.0.0:9464"}
        - {name: PAMPERO_PARTITIONS, value: "12"}
        - {name: PAMPERO_PEER_TOKEN_FILE, value: "/secrets/peer-token/token"}
        - {name: PAMPERO_RDKAFKA_SECURITY_PROTOCOL, value: "ssl"}
        - {name: PAMPERO_RDKAFKA_SSL_CA_LOCATION, value: "/secrets/kafka-ca/ca.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION, value: "/secrets/kafka/user.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_KEY_LOCATION, value: "/secrets/kafka/user.key"}
        - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
        - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
        - {name: PAMPERO_REPLICATION, value: "3"}
        - {name: PAMPERO_TLS_CERT_FILE, value: "/secrets/tls/tls.crt"}
        - {name: PAMPERO_TLS_KEY_FILE, value: "/secrets/tls/tls.key"}
        volumeMounts:
        - {name: config, mountPath: /etc/pampero, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        - {name: kafka, mountPath: /secrets/kafka, readOnly: true}
        - {name: kafka-ca, mountPath: /secrets/kafka-ca, readOnly: true}
        - {name: peer-token, mountPath: /secrets/peer-token, readOnly: true}
        - {name: redis, mountPath: /secrets/redis, readOnly: true}
        - {name: tls, mountPath: /secrets/tls, readOnly: true}
        ports:
        - {name: metrics, containerPort: 9464}
        - {name: grpc, containerPort: 50051}
        startupProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 2
          failureThreshold: 60
        livenessProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: metrics}
          periodSeconds: 5
          timeoutSeconds: 3
---
# Source: pampero/templates/deployments.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pampero-verification
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: verification
spec:
  replicas: 1
  strategy: {rollingUpdate: {maxUnavailable: 0}}
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: verification
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pampero
        app.kubernetes.io/instance: "pampero"
        app.kubernetes.io/component: verification
      annotations:
        checksum/config: 36a1d395be4d87846cae2ba5f70a8db9aa26b95746869b65421ab86ca7aea9d2
    spec:
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: verification
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that start with PAMPERO_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
      - {name: config, configMap: {name: pampero-config}}
      - {name: tmp, emptyDir: {}}
      - name: kafka
        secret:
          secretName: "pampero-kafka-user"
      - name: kafka-ca
        secret:
          secretName: "pampero-cluster-ca-cert"
          items: [{key: ca.crt, path: ca.crt}]
      - name: peer-token
        secret:
          secretName: "pampero-peer-token"
      - name: redis
        secret:
          secretName: "pampero-redis"
      - name: tls
        secret:
          secretName: "pampero-peer-tls"
      containers:
      - name: verification
        image: "pampero:0.1.0"
        resources:
          requests: {cpu: "50m", memory: 384Mi}
          limits: {memory: 384Mi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        args: ["serve","/etc/pampero/pampero.yaml","--service","verification"]
        env:
        - {name: PAMPERO_KAFKA, value: "pampero-kafka-bootstrap:9093"}
        - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
        - {name: PAMPERO_LISTEN, value: "0.0.0.0:50051"}
        - {name: PAMPERO_METRICS_LISTEN, value: "0.0.0.0:9464"}
        - {name: PAMPERO_PARTITIONS, value: "12"}
        - {name: PAMPERO_PEER_TOKEN_FILE, value: "/secrets/peer-token/token"}
        - {name: PAMPERO_RDKAFKA_SECURITY_PROTOCOL, value: "ssl"}
        - {name: PAMPERO_RDKAFKA_SSL_CA_LOCATION, value: "/secrets/kafka-ca/ca.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION, value: "/secrets/kafka/user.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_KEY_LOCATION, value: "/secrets/kafka/user.key"}
        - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
        - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
        - {name: PAMPERO_REPLICATION, value: "3"}
        - {name: PAMPERO_TLS_CERT_FILE, value: "/secrets/tls/tls.crt"}
        - {name: PAMPERO_TLS_KEY_FILE, value: "/secrets/tls/tls.key"}
        volumeMounts:
        - {name: config, mountPath: /etc/pampero, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        - {name: kafka, mountPath: /secrets/kafka, readOnly: true}
        - {name: kafka-ca, mountPath: /secrets/kafka-ca, readOnly: true}
        - {name: peer-token, mountPath: /secrets/peer-token, readOnly: true}
        - {name: redis, mountPath: /secrets/redis, readOnly: true}
        - {name: tls, mountPath: /secrets/tls, readOnly: true}
        ports:
        - {name: metrics, containerPort: 9464}
        - {name: grpc, containerPort: 50051}
        startupProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 2
          failureThreshold: 60
        livenessProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: metrics}
          periodSeconds: 5
          timeoutSeconds: 3
---
# Source: pampero/templates/deployments.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pampero-wind
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: wind
spec:
  replicas: 1
  strategy: {rollingUpdate: {maxUnavailable: 0}}
  selector:
    matchLabels:
      app.kubernetes.io/name: pampero
      app.kubernetes.io/instance: "pampero"
      app.kubernetes.io/component: wind
  template:
    metadata:
      labels:
        app.kubernetes.io/name: pampero
        app.kubernetes.io/instance: "pampero"
        app.kubernetes.io/component: wind
      annotations:
        checksum/config: 36a1d395be4d87846cae2ba5f70a8db9aa26b95746869b65421ab86ca7aea9d2
    spec:
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: wind
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables that start with PAMPERO_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
      - {name: config, configMap: {name: pampero-config}}
      - {name: tmp, emptyDir: {}}
      - name: kafka
        secret:
          secretName: "pampero-kafka-user"
      - name: kafka-ca
        secret:
          secretName: "pampero-cluster-ca-cert"
          items: [{key: ca.crt, path: ca.crt}]
      - name: peer-token
        secret:
          secretName: "pampero-peer-token"
      - name: redis
        secret:
          secretName: "pampero-redis"
      - name: tls
        secret:
          secretName: "pampero-peer-tls"
      containers:
      - name: wind
        image: "pampero:0.1.0"
        resources:
          requests: {cpu: "50m", memory: 768Mi}
          limits: {memory: 768Mi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        args: ["serve","/etc/pampero/pampero.yaml","--service","wind"]
        env:
        - {name: PAMPERO_KAFKA, value: "pampero-kafka-bootstrap:9093"}
        - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
        - {name: PAMPERO_LISTEN, value: "0.0.0.0:50051"}
        - {name: PAMPERO_METRICS_LISTEN, value: "0.0.0.0:9464"}
        - {name: PAMPERO_PARTITIONS, value: "12"}
        - {name: PAMPERO_PEER_TOKEN_FILE, value: "/secrets/peer-token/token"}
        - {name: PAMPERO_RDKAFKA_SECURITY_PROTOCOL, value: "ssl"}
        - {name: PAMPERO_RDKAFKA_SSL_CA_LOCATION, value: "/secrets/kafka-ca/ca.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION, value: "/secrets/kafka/user.crt"}
        - {name: PAMPERO_RDKAFKA_SSL_KEY_LOCATION, value: "/secrets/kafka/user.key"}
        - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
        - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
        - {name: PAMPERO_REPLICATION, value: "3"}
        - {name: PAMPERO_TLS_CERT_FILE, value: "/secrets/tls/tls.crt"}
        - {name: PAMPERO_TLS_KEY_FILE, value: "/secrets/tls/tls.key"}
        volumeMounts:
        - {name: config, mountPath: /etc/pampero, readOnly: true}
        - {name: tmp, mountPath: /tmp}
        - {name: kafka, mountPath: /secrets/kafka, readOnly: true}
        - {name: kafka-ca, mountPath: /secrets/kafka-ca, readOnly: true}
        - {name: peer-token, mountPath: /secrets/peer-token, readOnly: true}
        - {name: redis, mountPath: /secrets/redis, readOnly: true}
        - {name: tls, mountPath: /secrets/tls, readOnly: true}
        ports:
        - {name: metrics, containerPort: 9464}
        - {name: grpc, containerPort: 50051}
        startupProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 2
          failureThreshold: 60
        livenessProbe:
          httpGet: {path: /healthz, port: metrics}
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: metrics}
          periodSeconds: 5
          timeoutSeconds: 3
---
# Source: pampero/templates/fit.yaml
apiVersion: batch/v1
kind: CronJob
metadata:
  name: pampero-fit
  labels:
    app.kubernetes.io/name: pampero
    app.kubernetes.io/instance: "pampero"
    app.kubernetes.io/component: fit
spec:
  schedule: "17 3 * * 0"
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 2
      # One that finds no node would otherwise hold back all later ones, and in silence.
      activeDeadlineSeconds: 86400
      template:
        metadata:
          labels:
            app.kubernetes.io/name: pampero
            app.kubernetes.io/instance: "pampero"
            app.kubernetes.io/component: fit
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          # Kubernetes would otherwise set variables that start with PAMPERO_.
          enableServiceLinks: false
          securityContext:
            runAsNonRoot: true
            runAsUser: 10001
            runAsGroup: 10001
            fsGroup: 10001
            fsGroupChangePolicy: OnRootMismatch
            seccompProfile: {type: RuntimeDefault}
          volumes:
          - {name: config, configMap: {name: pampero-config}}
          - {name: tmp, emptyDir: {}}
          - {name: data, emptyDir: {}}
          - name: redis
            secret:
              secretName: "pampero-redis"
          containers:
          - name: fit
            image: "pampero:0.1.0"
            resources:
              requests: {cpu: "50m", memory: 2Gi}
              limits: {memory: 2Gi}
            securityContext:
              readOnlyRootFilesystem: true
              allowPrivilegeEscalation: false
              capabilities: {drop: [ALL]}
            terminationMessagePolicy: FallbackToLogsOnError
            args: ["fit","/etc/pampero/pampero.yaml"]
            env:
            - {name: PAMPERO_KEEP_FORECASTS, value: "3d"}
            - {name: PAMPERO_REDIS, value: "redis://pampero-redis:6379/0"}
            - {name: PAMPERO_REDIS_PASSWORD_FILE, value: "/secrets/redis/password"}
            - {name: PAMPERO_WEATHER_CACHE, value: "/data/weather-cache"}
            volumeMounts:
            - {name: config, mountPath: /etc/pampero, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            - {name: data, mountPath: /data}
            - {name: redis, mountPath: /secrets/redis, readOnly: true}
