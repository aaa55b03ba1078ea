{{- range $name, $size := .Values.services }}
{{- $args := list "serve" "/etc/pampero/pampero.yaml" "--service" $name }}
{{- range $flag, $value := $.Values.replay }}{{ if $value }}
  {{- $args = concat $args (list (print "--replay-" $flag) (toString $value)) }}
{{- end }}{{ end }}
{{- $drain := eq $name "gateway" | ternary ($.Values.gateway.drainSeconds | default 20 | int) 0 }}
{{- $it := dict "root" $ "name" $name "size" $size "args" $args }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "pampero.metadata" $it | nindent 2 }}
spec:
  {{- if not (and $.Values.keda.enabled $size.maxReplicas) }}
  replicas: {{ $size.replicas }}
  {{- end }}
  {{- if eq $name "ingest" }}
  # It reads the files that it has listed or downloaded itself, so two must not overlap.
  strategy: {type: Recreate}
  {{- else }}
  strategy: {rollingUpdate: {maxUnavailable: 0}}
  {{- end }}
  selector:
    matchLabels:
      {{- include "pampero.labels" $it | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "pampero.labels" $it | nindent 8 }}
      annotations:
        checksum/config: {{ list $.Values.config $.Values.configFiles | toJson | sha256sum }}
    spec:
      terminationGracePeriodSeconds: {{ add $drain 35 }}
      topologySpreadConstraints:
      - maxSkew: 1
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        labelSelector:
          matchLabels:
            {{- include "pampero.labels" $it | nindent 12 }}
      {{- include "pampero.pod" $it | nindent 6 }}
        ports:
        - {name: metrics, containerPort: 9464}
        {{- if or (eq $name "gateway") (include "pampero.isPeer" $it) }}
        - {name: grpc, containerPort: 50051}
        {{- end }}
        {{- if eq $name "gateway" }}
        - {name: web, containerPort: 8470}
        # It serves on while the Service drops it, and its clients move to another replica.
        lifecycle:
          preStop:
            exec: {command: [sleep, {{ quote $drain }}]}
        {{- end }}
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
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "pampero.metadata" $it | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "pampero.labels" $it | nindent 6 }}
{{- end }}
