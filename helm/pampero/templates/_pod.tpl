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

{{/* Not empty for those that read the data volume and fetch from providers. */}}
{{- define "pampero.fetches" -}}
{{ if has .name (list "ingest" "fit") }}true{{ end }}
{{- end }}

{{/* The Secrets that a component mounts under /secrets, as YAML: folder: {setting, name, keys}. */}}
{{- define "pampero.secrets" -}}
{{- $values := .root.Values -}}
{{- $rows := list
  (list "redis" "redis.passwordSecret" $values.redis.passwordSecret "password")
  (list "redis-ca" "redis.caSecret" $values.redis.caSecret "ca.crt") -}}
{{- if ($values.postgres).url -}}
  {{- $rows = concat $rows (list
    (list "postgres" "postgres.passwordSecret" $values.postgres.passwordSecret "password")
    (list "postgres-ca" "postgres.caSecret" $values.postgres.caSecret "ca.crt")) -}}
{{- end -}}
{{- if include "pampero.fetches" . -}}
  {{- $rows = append $rows (list "weather" "weather.keySecret" ($values.weather).keySecret "key") -}}
{{- end -}}
{{- if ne .name "fit" -}}
  {{- $login := include "pampero.kafkaLogin" .root | fromYaml -}}
  {{- $rows = append $rows (list "kafka-ca" "kafka.caSecret" $values.kafka.caSecret "ca.crt") -}}
  {{- if eq $login.kind "certificate" -}}
    {{- $rows = append $rows (list "kafka" "kafka.certificate.secret" $login.secret $login.cert $login.key) -}}
  {{- else -}}
    {{- $rows = append $rows (list "kafka" "kafka.sasl.secret" $login.secret "password") -}}
  {{- end -}}
{{- end -}}
{{- $peerToken := list "peer-token" "peers.tokenSecret" $values.peers.tokenSecret "token" -}}
{{- if eq .name "gateway" -}}
  {{- $rows = concat $rows (list $peerToken
    (list "tls" "gateway.tlsSecret" $values.gateway.tlsSecret "tls.crt" "tls.key")
    (list "tokens" "gateway.tokensSecret" $values.gateway.tokensSecret "tokens.yaml")
    (list "peer-ca" "peers.tlsSecret" $values.peers.tlsSecret "ca.crt")) -}}
{{- else if include "pampero.isPeer" . -}}
  {{- $rows = concat $rows (list $peerToken (list "tls" "peers.tlsSecret" $values.peers.tlsSecret "tls.crt" "tls.key")) -}}
{{- end -}}
{{- range $rows }}{{ if index . 2 }}
{{ first . }}: {{ dict "setting" (index . 1) "name" (index . 2) "keys" (slice . 3) | toJson }}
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
{{- with ($values.postgres).url }}
PAMPERO_POSTGRES: {{ quote . }}
{{- end }}
{{- if $secrets.postgres }}
PAMPERO_POSTGRES_PASSWORD_FILE: /secrets/postgres/password
{{- end }}
{{- if get $secrets "postgres-ca" }}
PGSSLROOTCERT: /secrets/postgres-ca/ca.crt
PGSSLMODE: verify-full
{{- end }}
{{- if include "pampero.fetches" . }}
PAMPERO_WEATHER_CACHE: /data/weather-cache
{{- end }}
{{- if $secrets.weather }}
PAMPERO_OPEN_METEO_KEY_FILE: /secrets/weather/key
{{- end }}
{{- if ne .name "fit" }}
{{- $login := include "pampero.kafkaLogin" .root | fromYaml }}
PAMPERO_METRICS_LISTEN: 0.0.0.0:9464
PAMPERO_KAFKA: {{ $values.kafka.brokers | quote }}
PAMPERO_PARTITIONS: {{ $values.kafka.partitions }}
PAMPERO_REPLICATION: {{ $values.kafka.replication }}
{{- with $values.kafka.prefix }}
PAMPERO_KAFKA_PREFIX: {{ quote . }}
{{- end }}
{{- $hasTls := or $values.kafka.caSecret (eq $login.kind "certificate") }}
PAMPERO_RDKAFKA_SECURITY_PROTOCOL: {{ if eq $login.kind "sasl" }}sasl_{{ end }}{{ if $hasTls }}ssl{{ else }}plaintext{{ end }}
{{- if $values.kafka.caSecret }}
PAMPERO_RDKAFKA_SSL_CA_LOCATION: /secrets/kafka-ca/ca.crt
{{- end }}
{{- if eq $login.kind "certificate" }}
PAMPERO_RDKAFKA_SSL_CERTIFICATE_LOCATION: /secrets/kafka/{{ $login.cert }}
PAMPERO_RDKAFKA_SSL_KEY_LOCATION: /secrets/kafka/{{ $login.key }}
{{- else if eq $login.kind "sasl" }}
PAMPERO_RDKAFKA_SASL_MECHANISM: {{ $login.mechanism }}
PAMPERO_RDKAFKA_SASL_USERNAME: {{ $values.kafka.sasl.username | quote }}
PAMPERO_RDKAFKA_SASL_PASSWORD_FILE: /secrets/kafka/password
{{- end }}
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

{{/* The part of a pod's spec that says where and as whom it runs. */}}
{{- define "pampero.placement" -}}
{{- $values := .root.Values -}}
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
{{- end }}

{{/* What every container has. It also takes "size". */}}
{{- define "pampero.container" -}}
name: {{ .name }}
image: "{{ .root.Values.image.repository }}:{{ .root.Values.image.tag | default .root.Chart.AppVersion }}"
resources:
  requests: {cpu: {{ quote .size.cpu }}, memory: {{ .size.memory }}}
  limits: {memory: {{ .size.memory }}}
securityContext:
  readOnlyRootFilesystem: true
  allowPrivilegeEscalation: false
  capabilities: {drop: [ALL]}
terminationMessagePolicy: FallbackToLogsOnError
{{- end }}

{{/* A pod's spec, ending within its one container. It also takes "args" and "size". */}}
{{- define "pampero.pod" -}}
{{- $values := .root.Values -}}
{{- $secrets := include "pampero.secrets" . | fromYaml -}}
{{- $hasData := include "pampero.fetches" . -}}
{{- $variables := merge (deepCopy $values.env) (include "pampero.variables" . | fromYaml) -}}
{{- if ($values.postgres).url -}}
  {{- $_ := set $variables "PAMPERO_KEEP_FORECASTS" ($values.postgres.keepForecasts | default "1100d") -}}
{{- end -}}
{{ include "pampero.placement" . }}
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
    secretName: {{ quote $secret.name }}
    {{- if hasSuffix "-ca" $folder }}
    items: [{key: ca.crt, path: ca.crt}]
    {{- end }}
{{- end }}
containers:
- {{ include "pampero.container" . | indent 2 | trim }}
  args: {{ toJson .args }}
  env:
  {{- range $name, $value := $variables }}
  - {name: {{ $name }}, value: {{ quote $value }}}
  {{- end }}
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
