apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "secretenv.injector.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "secretenv.injector.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.injector.replicas }}
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  selector:
    matchLabels:
      {{- include "secretenv.injector.selectorLabels" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "secretenv.injector.labels" . | nindent 8 }}
    spec:
      serviceAccountName: {{ include "secretenv.injector.name" . }}
      enableServiceLinks: false
      {{- with .Values.imagePullSecrets }}
      imagePullSecrets:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: injector
          image: {{ include "secretenv.image" (dict "root" $ "image" .Values.injector.image) | quote }}
          imagePullPolicy: {{ .Values.imagePullPolicy }}
          env:
            - name: JDK_JAVA_OPTIONS
              value: -XX:TieredStopAtLevel=1 -XX:MaxRAMPercentage=35
            - name: QUARKUS_HTTP_PORT
              value: "8080"
            - name: QUARKUS_HTTP_SSL_PORT
              value: {{ .Values.injector.port | quote }}
            - name: SECRETENV_NAMESPACE
              value: {{ .Release.Namespace | quote }}
            - name: SECRETENV_WEBHOOK_CONFIGURATION
              value: {{ include "secretenv.injector.name" . }}
            - name: SECRETENV_CERTIFICATE_SECRET
              value: {{ include "secretenv.injector.secret" . }}
            - name: SECRETENV_CERTIFICATE_HOSTS
              value: {{ include "secretenv.injector.name" . }}.{{ .Release.Namespace }}.svc
            - name: SECRETENV_WRAPPER_IMAGE
              value: {{ include "secretenv.image" (dict "root" $ "image" .Values.injector.wrapper.image) | quote }}
            - name: SECRETENV_WRAPPER_PULL_POLICY
              value: {{ .Values.imagePullPolicy }}
            - name: SECRETENV_WRAPPER_CPU
              value: {{ .Values.injector.wrapper.cpu | quote }}
            - name: SECRETENV_WRAPPER_MEMORY
              value: {{ .Values.injector.wrapper.memory | quote }}
          ports:
            - name: webhook
              containerPort: {{ .Values.injector.port }}
            - name: health
              containerPort: 8080
          startupProbe:
            httpGet: {path: /q/health/live, port: health}
            periodSeconds: 1
            timeoutSeconds: 5
            failureThreshold: 180
          readinessProbe:
            httpGet: {path: /q/health/ready, port: health}
            periodSeconds: 2
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /q/health/live, port: health}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            {{- toYaml .Values.injector.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tmp
              mountPath: /tmp
      volumes:
        # Vert.x does not start unless it can make a directory in /tmp.
        - name: tmp
          emptyDir:
            medium: Memory
            sizeLimit: 8Mi
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "secretenv.injector.selectorLabels" . | nindent 14 }}
      {{- with .Values.injector.nodeSelector }}
      nodeSelector:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- with .Values.injector.tolerations }}
      tolerations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- with .Values.injector.affinity }}
      affinity:
        {{- toYaml . | nindent 8 }}
      {{- end }}
