{{- if .Values.keda.enabled }}
{{- $kafka := .Values.kafka }}
{{- $login := dict "root" $ "name" "kafka-login" }}
{{- $user := include "pampero.kafkaLogin" $ | fromYaml }}
{{- $hasTls := or $kafka.caSecret (eq $user.kind "certificate") }}
{{- $needsLogin := or $hasTls (eq $user.kind "sasl") }}
{{- $plain := dict "tls" (ternary "enable" "disable" (not (not $hasTls))) }}
{{- if eq $user.kind "sasl" }}
  {{- $mechanisms := dict "PLAIN" "plaintext" "SCRAM-SHA-256" "scram_sha256" "SCRAM-SHA-512" "scram_sha512" }}
  {{- $plain = merge $plain (dict "sasl" (get $mechanisms $user.mechanism) "username" $kafka.sasl.username) }}
{{- end }}
{{- if $needsLogin }}
# KEDA takes these only from a Secret, though none of them is secret.
apiVersion: v1
kind: Secret
metadata:
  {{- include "pampero.metadata" $login | nindent 2 }}
stringData:
  {{- toYaml $plain | nindent 2 }}
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  {{- include "pampero.metadata" $login | nindent 2 }}
spec:
  secretTargetRef:
  {{- range keys $plain | sortAlpha }}
  - {parameter: {{ . }}, name: {{ include "pampero.name" $login }}, key: {{ . }}}
  {{- end }}
  {{- if eq $user.kind "sasl" }}
  - {parameter: password, name: {{ quote $user.secret }}, key: password}
  {{- else if eq $user.kind "certificate" }}
  - {parameter: cert, name: {{ quote $user.secret }}, key: {{ quote $user.cert }}}
  - {parameter: key, name: {{ quote $user.secret }}, key: {{ quote $user.key }}}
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
      # KEDA dials from its own namespace.
      bootstrapServers: {{ include "pampero.fullBrokers" $ | quote }}
      consumerGroup: {{ printf "%spampero.%s" $kafka.prefix $name | quote }}
      lagThreshold: {{ int $size.lag | quote }}
      offsetResetPolicy: earliest
    {{- if $needsLogin }}
    authenticationRef: {name: {{ include "pampero.name" $login }}}
    {{- end }}
{{- end }}
{{- end }}
{{- end }}
