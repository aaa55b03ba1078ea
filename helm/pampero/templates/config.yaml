apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "pampero.metadata" (dict "root" $ "name" "config") | nindent 2 }}
data:
  {{- merge (dict "pampero.yaml" .Values.config) .Values.configFiles | toYaml | nindent 2 }}
