{{- $it := dict "root" $ "name" "monitoring" }}
{{- define "pampero.monitoringMetadata" -}}
{{ include "pampero.metadata" . }}
{{- with .root.Values.monitoring.labels }}
{{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}
{{- if .Values.monitoring.serviceMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "pampero.monitoringMetadata" $it | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "pampero.labels" (dict "root" $ "name" "metrics") | nindent 6 }}
  endpoints:
  # The operator has a `service` label of its own, which must not push Pampero's aside.
  - {port: metrics, interval: 30s, honorLabels: true}
{{- end }}
{{- if .Values.monitoring.alerts }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "pampero.monitoringMetadata" $it | nindent 2 }}
spec:
  {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
{{- if .Values.monitoring.dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "pampero.monitoringMetadata" $it | nindent 2 }}
    grafana_dashboard: "1"
data:
  pampero.json: {{ .Files.Get "files/dashboard.json" | quote }}
{{- end }}
