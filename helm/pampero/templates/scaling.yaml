{{- if .Values.keda.enabled }}
{{- $kafka := .Values.kafka }}
{{- $login := dict "root" $ "name" "kafka-login" }}
{{- $needsLogin := or $kafka.caSecret $kafka.sasl.secret }}
{{- if $needsLogin }}
# KEDA takes these only from a Secret, though none of them is secret.
apiVersion: v1
kind: Secret
metadata:
  {{- include "pampero.metadata" $login | nindent 2 }}
stringData:
  tls: {{ if $kafka.caSecret }}enable{{ else }}disable{{ end }}
  {{- $mechanisms := dict "PLAIN" "plaintext" "SCRAM-SHA-256" "scram_sha256" "SCRAM-SHA-512" "scram_sha512" }}
  sasl: {{ if $kafka.sasl.secret }}{{ get $mechanisms $kafka.sasl.mechanism }}{{ else }}none{{ end }}
  username: {{ quote $kafka.sasl.username }}
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  {{- include "pampero.metadata" $login | nindent 2 }}
spec:
  secretTargetRef:
  {{- range list "tls" "sasl" "username" }}
  - {parameter: {{ . }}, name: {{ include "pampero.name" $login }}, key: {{ . }}}
  {{- end }}
  {{- with $kafka.sasl.secret }}
  - {parameter: password, name: {{ quote . }}, key: password}
  {{- end }}
  {{- with $kafka.caSecret }}
  - {parameter: ca, name: {{ quote . }}, key: ca.crt}
  {{- end }}
{{- end }}
{{- range $name, $size := .Values.services }}
{{- if $size.maxReplicas }}
{{- $it := dict "root" $ "name" $name }}
{{- $most := min (max $size.replicas $size.maxReplicas) $kafka.partitions }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "pampero.metadata" $it | nindent 2 }}
spec:
  scaleTargetRef: {name: {{ include "pampero.name" $it }}}
  minReplicaCount: {{ min $size.replicas $most }}
  maxReplicaCount: {{ $most }}
  advanced:
    horizontalPodAutoscalerConfig:
      # Lag comes in a burst with each scan. Only lag that lasts should move partitions about.
      behavior:
        scaleUp: {stabilizationWindowSeconds: 60}
        scaleDown: {stabilizationWindowSeconds: 1800}
  triggers:
  - type: kafka
    metadata:
      bootstrapServers: {{ quote $kafka.brokers }}
      consumerGroup: {{ printf "%spampero.%s" $kafka.prefix $name | quote }}
      lagThreshold: {{ int $size.lag | quote }}
      offsetResetPolicy: earliest
    {{- if $needsLogin }}
    authenticationRef: {name: {{ include "pampero.name" $login }}}
    {{- end }}
{{- end }}
{{- end }}
{{- end }}
