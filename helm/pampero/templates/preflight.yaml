{{- /* Makes nothing. It names what would keep pods from starting, where Helm can ask the cluster. */ -}}
{{- $namespace := .Release.Namespace }}
{{- if and (ne (toString .Values.preflight) "false") (lookup "v1" "Secret" $namespace "") }}
{{- $faults := list }}

{{- range $name := concat (keys .Values.services | sortAlpha) (list "fit") }}
  {{- range include "pampero.secrets" (dict "root" $ "name" $name) | fromYaml }}
    {{- $secret := lookup "v1" "Secret" $namespace .name }}
    {{- if not $secret }}
      {{- $faults = append $faults (printf "%s: there is no Secret %q in the namespace %s; it must hold %s" .setting .name $namespace (join ", " .keys)) }}
    {{- else }}
      {{- $wanted := . }}
      {{- range .keys }}{{ if not (get ($secret.data | default dict) .) }}
        {{- $faults = append $faults (printf "%s: the Secret %q has no %s" $wanted.setting $wanted.name .) }}
      {{- end }}{{ end }}
    {{- end }}
  {{- end }}
{{- end }}

{{- with .Values.data.existingClaim }}{{ if not (lookup "v1" "PersistentVolumeClaim" $namespace .) }}
  {{- $faults = append $faults (printf "data.existingClaim: there is no PersistentVolumeClaim %q in the namespace %s" . $namespace) }}
{{- end }}{{ end }}

{{- $url := or (.Values.postgres).url .Values.env.PAMPERO_POSTGRES }}
{{- range $name, $_ := .Values.services }}
  {{- with $old := lookup "apps/v1" "Deployment" $namespace (include "pampero.name" (dict "root" $ "name" $name)) }}
    {{- $had := contains (quote "PAMPERO_POSTGRES") (toJson $old.spec) }}
    {{- if and $had (not $url) }}
      {{- $faults = append $faults "postgres.url: this installation's data are in PostgreSQL, and the new values have no address for it; upgrade with --reset-then-reuse-values, or with the whole values file" }}
    {{- else if and $url (not $had) $old.status.replicas }}
      {{- /* What an old pod wrote to Redis during the move would be lost. */}}
      {{- $faults = append $faults (printf "postgres.url: the data move there only while no service runs; first: kubectl --namespace %s scale deployment --selector app.kubernetes.io/instance=%s --replicas 0, and wait for the pods to end" $namespace $.Release.Name) }}
    {{- end }}
  {{- end }}
{{- end }}

{{- with uniq $faults }}
  {{- fail (printf "\n%s\nTo go on regardless, set preflight=false." (join "\n" .)) }}
{{- end }}
{{- end }}
