{{- if .Values.fit.enabled }}
{{- $it := dict "root" $ "name" "fit" "size" .Values.fit "args" (list "fit" "/etc/pampero/pampero.yaml") -}}
apiVersion: batch/v1
kind: CronJob
metadata:
  {{- include "pampero.metadata" $it | nindent 2 }}
spec:
  schedule: {{ quote .Values.fit.schedule }}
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
            {{- include "pampero.labels" $it | nindent 12 }}
        spec:
          restartPolicy: Never
          {{- if and .Values.data.existingClaim (ne (toString .Values.fit.besideIngest) "false") }}
          # On the node of `ingest`, so that a ReadWriteOnce volume will do.
          affinity:
            podAffinity:
              requiredDuringSchedulingIgnoredDuringExecution:
              - topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels:
                    {{- include "pampero.labels" (dict "root" $ "name" "ingest") | nindent 20 }}
          {{- end }}
          {{- include "pampero.pod" $it | nindent 10 }}
{{- end }}
