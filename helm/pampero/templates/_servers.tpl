{{/*
Each of these takes $. Values that release 0.1.0 lacks may be absent, since `helm upgrade
--reuse-values` does not add them.
*/}}

{{/*
How Pampero logs in to Kafka, as YAML: `kind` (certificate, sasl or none), `secret`, and the keys
in it or the mechanism.
*/}}
{{- define "pampero.kafkaLogin" -}}
{{- $kafka := .Values.kafka -}}
{{- $usual := "pampero-kafka-user" -}}
{{- $certificate := merge (deepCopy ($kafka.certificate | default dict)) (dict "secret" $usual "cert" "user.crt" "key" "user.key") -}}
{{- $kind := $kafka.login | default "auto" -}}
{{- if eq $kind "auto" -}}
  {{- if ne $certificate.secret $usual -}}
    {{- $kind = "certificate" -}}
  {{- else if not $kafka.sasl.secret -}}
    {{- $kind = "none" -}}
  {{- else if or $kafka.sasl.mechanism (ne $kafka.sasl.secret $usual) (ne $kafka.sasl.username $usual) (not $kafka.caSecret) -}}
    {{- $kind = "sasl" -}}
  {{- else -}}
    {{- $held := (lookup "v1" "Secret" .Release.Namespace $usual).data | default dict -}}
    {{- $kind = ternary "sasl" "certificate" (and (hasKey $held "password") (not (hasKey $held $certificate.cert))) -}}
  {{- end -}}
{{- end -}}
kind: {{ $kind }}
{{- if eq $kind "certificate" }}
{{ toYaml $certificate }}
{{- else if eq $kind "sasl" }}
secret: {{ required "kafka.sasl.secret: a login by SASL needs a Secret with `password`" $kafka.sasl.secret | quote }}
mechanism: {{ $kafka.sasl.mechanism | default "SCRAM-SHA-512" }}
{{- end }}
{{- end }}

{{/* The brokers under names that hold in any namespace. */}}
{{- define "pampero.fullBrokers" -}}
{{- $brokers := list -}}
{{- range splitList "," (nospace .Values.kafka.brokers) -}}
  {{- $suffix := printf ".%s.svc.%s" $.Release.Namespace ($.Values.clusterDomain | default "cluster.local") -}}
  {{- $brokers = append $brokers (regexReplaceAll "^([A-Za-z0-9-]+)(:[0-9]+)?$" . (printf "${1}%s${2}" $suffix)) -}}
{{- end -}}
{{ join "," $brokers }}
{{- end }}

{{/* The ports of Kafka, Redis and PostgreSQL, and those of `egressPorts`, with commas between. */}}
{{- define "pampero.serverPorts" -}}
{{- $ports := toStrings .Values.networkPolicy.egressPorts -}}
{{- $servers := list (list .Values.kafka.brokers "9092") (list .Values.redis.url "6379") -}}
{{- with (.Values.postgres).url }}{{ $servers = append $servers (list . "5432") }}{{ end -}}
{{- range $server := $servers -}}
  {{- $hosts := regexReplaceAll "^[a-z]+://([^@/]*@)?|[/?].*$" (nospace (first $server)) "" -}}
  {{- range splitList "," $hosts -}}
    {{- $ports = append $ports (regexFind ":[0-9]+$" . | trimPrefix ":" | default (last $server)) -}}
  {{- end -}}
{{- end -}}
{{ uniq $ports | join "," }}
{{- end }}
