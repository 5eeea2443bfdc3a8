apiVersion: admissionregistration.k8s.io/v1
kind: MutatingWebhookConfiguration
metadata:
  name: {{ include "secretenv.injector.name" . }}
  labels:
    {{- include "secretenv.injector.labels" . | nindent 4 }}
webhooks:
  - name: inject.secretenv.dev
    admissionReviewVersions: [v1]
    # No caBundle: the injector sets it, and an upgrade leaves alone what the chart never mentions.
    clientConfig:
      service:
        name: {{ include "secretenv.injector.name" . }}
        namespace: {{ .Release.Namespace | quote }}
        path: /mutate
        port: 443
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        resources: [pods]
        operations: [CREATE]
        scope: Namespaced
    # A pod that asked for values must not start without them, and no other pod may depend on the injector.
    failurePolicy: Fail
    matchConditions:
      # Any annotation of ours, so that a mistyped one is refused and not ignored.
      - name: has-a-secretenv-annotation
        expression: >-
          has(object.metadata.annotations) &&
          object.metadata.annotations.exists(key, key.startsWith('secretenv.dev/'))
    namespaceSelector:
      matchExpressions:
        - key: kubernetes.io/metadata.name
          operator: NotIn
          values: {{ list "kube-system" .Release.Namespace | uniq | toJson }}
    sideEffects: None
    reinvocationPolicy: IfNeeded
    timeoutSeconds: 10
