apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "secretenv.injector.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "secretenv.injector.labels" . | nindent 4 }}
---
# The operator's root key is in this namespace too. With resourceNames, list and watch work for that one name only.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: {{ include "secretenv.injector.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "secretenv.injector.labels" . | nindent 4 }}
rules:
  - apiGroups: [""]
    resources: [secrets]
    resourceNames: [{{ include "secretenv.injector.secret" . }}]
    verbs: [get, list, watch, update]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: {{ include "secretenv.injector.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "secretenv.injector.labels" . | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: {{ include "secretenv.injector.name" . }}
subjects:
  - kind: ServiceAccount
    name: {{ include "secretenv.injector.name" . }}
    namespace: {{ .Release.Namespace | quote }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "secretenv.injector.name" . }}
  labels:
    {{- include "secretenv.injector.labels" . | nindent 4 }}
rules:
  - apiGroups: [admissionregistration.k8s.io]
    resources: [mutatingwebhookconfigurations]
    resourceNames: [{{ include "secretenv.injector.name" . }}]
    verbs: [get, list, watch, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: {{ include "secretenv.injector.name" . }}
  labels:
    {{- include "secretenv.injector.labels" . | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: {{ include "secretenv.injector.name" . }}
subjects:
  - kind: ServiceAccount
    name: {{ include "secretenv.injector.name" . }}
    namespace: {{ .Release.Namespace | quote }}
