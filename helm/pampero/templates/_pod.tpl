{{/* Each of these takes (dict "root" $ "name" COMPONENT). */}}

{{- define "pampero.name" -}}
{{ .root.Release.Name | trunc 38 | trimSuffix "-" }}-{{ .name }}
{{- end }}

{{- define "pampero.release" -}}
app.kubernetes.io/name: pampero
app.kubernetes.io/instance: {{ .root.Release.Name | quote }}
{{- end }}

{{- define "pampero.labels" -}}
{{ include "pampero.release" . }}
app.kubernetes.io/component: {{ .name }}
{{- end }}

{{- define "pampero.metadata" -}}
name: {{ include "pampero.name" . }}
labels:
  {{- include "pampero.labels" . | nindent 2 }}
{{- end }}

{{/* Not empty for the services that the gateway calls. */}}
{{- define "pampero.isPeer" -}}
{{ if has .name (list "verification" "pv" "wind") }}true{{ end }}
{{- end }}

{{/* The Secrets that a component mounts under /secrets, as YAML: folder: Secret. */}}
{{- define "pampero.secrets" -}}
{{- $values := .root.Values -}}
{{- $secrets := dict "redis" $values.redis.passwordSecret "redis-ca" $values.redis.caSecret -}}
{{- if ne .name "fit" -}}
  {{- $_ := set $secrets "kafka" $values.kafka.sasl.secret -}}
  {{- $_ := set $secrets "kafka-ca" $values.kafka.caSecret -}}
{{- end -}}
{{- if eq .name "gateway" -}}
  {{- $_ := set $secrets "tls" $values.gateway.tlsSecret -}}
  {{- $_ := set $secrets "tokens" $values.gateway.tokensSecret -}}
  {{- $_ := set $secrets "peer-ca" $values.peers.tlsSecret -}}
  {{- $_ := set $secrets "peer-token" $values.peers.tokenSecret -}}
{{- else if include "pampero.isPeer" . -}}
  {{- $_ := set $secrets "tls" $values.peers.tlsSecret -}}
  {{- $_ := set $secrets "peer-token" $values.peers.tokenSecret -}}
{{- end -}}
{{- range $folder, $secret := $secrets }}{{ if $secret }}
{{ $folder }}: {{ $secret | quote }}
{{- end }}{{ end }}
{{- end }}

{{/* A component's variables, as YAML: NAME: value. */}}
{{- define "pampero.variables" -}}
{{- $values := .root.Values -}}
{{- $secrets := include "pampero.secrets" . | fromYaml -}}
PAMPERO_REDIS: {{ $values.redis.url | quote }}
{{- if $secrets.redis }}
PAMPERO_REDIS_PASSWORD_FILE: /secrets/redis/password
{{- end }}
{{- if get $secrets "redis-ca" }}
PAMPERO_REDIS_CA_FILE: /secrets/redis-ca/ca.crt
{{- end }}
{{- if ne .name "fit" }}
PAMPERO_METRICS_LISTEN: 0.0.0.0:9464
PAMPERO_KAFKA: {{ $values.kafka.brokers | quote }}
PAMPERO_PARTITIONS: {{ $values.kafka.partitions }}
PAMPERO_REPLICATION: {{ $values.kafka.replication }}
{{- with $values.kafka.prefix }}
PAMPERO_KAFKA_PREFIX: {{ quote . }}
{{- end }}
PAMPERO_RDKAFKA_SECURITY_PROTOCOL: {{ if $secrets.kafka }}sasl_{{ end }}{{ if $values.kafka.caSecret }}ssl{{ else }}plaintext{{ end }}
{{- end }}
{{- if get $secrets "kafka-ca" }}
PAMPERO_RDKAFKA_SSL_CA_LOCATION: /secrets/kafka-ca/ca.crt
{{- end }}
{{- if $secrets.kafka }}
PAMPERO_RDKAFKA_SASL_MECHANISM: {{ $values.kafka.sasl.mechanism }}
PAMPERO_RDKAFKA_SASL_USERNAME: {{ $values.kafka.sasl.username | quote }}
PAMPERO_RDKAFKA_SASL_PASSWORD_FILE: /secrets/kafka/password
{{- end }}
{{- if $secrets.tls }}
PAMPERO_LISTEN: 0.0.0.0:50051
PAMPERO_TLS_CERT_FILE: /secrets/tls/tls.crt
PAMPERO_TLS_KEY_FILE: /secrets/tls/tls.key
PAMPERO_PEER_TOKEN_FILE: /secrets/peer-token/token
{{- end }}
{{- if eq .name "gateway" }}
PAMPERO_WEB_LISTEN: 0.0.0.0:8470
PAMPERO_TOKENS_FILE: /secrets/tokens/tokens.yaml
PAMPERO_TLS_CA_FILE: /secrets/peer-ca/ca.crt
{{- range list "verification" "pv" "wind" }}
PAMPERO_{{ upper . }}_ADDRESS: {{ include "pampero.name" (dict "root" $.root "name" .) }}:50051
{{- end }}
{{- end }}
{{- end }}

{{/* A pod's spec, ending within its one container. It also takes "args" and "size". */}}
{{- define "pampero.pod" -}}
{{- $values := .root.Values -}}
{{- $secrets := include "pampero.secrets" . | fromYaml -}}
{{- $hasData := has .name (list "ingest" "fit") -}}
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
{{- with $values.image.pullSecrets }}
imagePullSecrets:
{{- range . }}
- name: {{ quote . }}
{{- end }}
{{- end }}
{{- with $values.nodeSelector }}
nodeSelector: {{ toJson . }}
{{- end }}
{{- with $values.tolerations }}
tolerations: {{ toJson . }}
{{- end }}
volumes:
- {name: config, configMap: {name: {{ include "pampero.name" (dict "root" .root "name" "config") }}}}
- {name: tmp, emptyDir: {}}
{{- if and $hasData $values.data.existingClaim }}
- {name: data, persistentVolumeClaim: {claimName: {{ quote $values.data.existingClaim }}}}
{{- else if $hasData }}
- {name: data, emptyDir: {}}
{{- end }}
{{- range $folder, $secret := $secrets }}
- name: {{ $folder }}
  secret:
    secretName: {{ quote $secret }}
    {{- if hasSuffix "-ca" $folder }}
    items: [{key: ca.crt, path: ca.crt}]
    {{- end }}
{{- end }}
containers:
- name: {{ .name }}
  image: "{{ $values.image.repository }}:{{ $values.image.tag | default .root.Chart.AppVersion }}"
  args: {{ toJson .args }}
  env:
  {{- range $name, $value := merge (deepCopy $values.env) (include "pampero.variables" . | fromYaml) }}
  - {name: {{ $name }}, value: {{ quote $value }}}
  {{- end }}
  resources:
    requests: {cpu: {{ quote .size.cpu }}, memory: {{ .size.memory }}}
    limits: {memory: {{ .size.memory }}}
  securityContext:
    readOnlyRootFilesystem: true
    allowPrivilegeEscalation: false
    capabilities: {drop: [ALL]}
  volumeMounts:
  - {name: config, mountPath: /etc/pampero, readOnly: true}
  - {name: tmp, mountPath: /tmp}
  {{- if $hasData }}
  - {name: data, mountPath: /data}
  {{- end }}
  {{- range $folder, $secret := $secrets }}
  - {name: {{ $folder }}, mountPath: /secrets/{{ $folder }}, readOnly: true}
  {{- end }}
{{- end }}
