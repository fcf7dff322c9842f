# One service, two workers and PostgreSQL. Set CATCHMENT_API_KEY and POSTGRES_PASSWORD, then: docker compose up
# For HTTPS, which the Excel task pane needs, also set CATCHMENT_PUBLIC_URL: docker compose --profile https up
x-catchment: &catchment
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes:
    - data:/data # the postcode list, which every worker reads
  depends_on:
    database:
      condition: service_healthy

x-database: &database
  CATCHMENT_DATABASE_URL: postgresql://catchment@database/catchment
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}

services:
  service:
    <<: *catchment
    environment:
      <<: *database
      CATCHMENT_API_KEY: ${CATCHMENT_API_KEY:?set CATCHMENT_API_KEY}
      CATCHMENT_ALLOWED_HOSTS: ${CATCHMENT_ALLOWED_HOSTS:-}
      CATCHMENT_PUBLIC_URL: ${CATCHMENT_PUBLIC_URL:-}
      CATCHMENT_OFFICE_JS_URL: ${CATCHMENT_OFFICE_JS_URL:-}
      CATCHMENT_PANE_FRAMES: ${CATCHMENT_PANE_FRAMES:-}
      CATCHMENT_WORKERS: "0"
    ports:
      - 127.0.0.1:8000:8000 # for a proxy with TLS on this machine

  proxy:
    image: caddy:2
    profiles: [https]
    restart: unless-stopped
    cap_drop: [ALL]
    cap_add: [NET_BIND_SERVICE]
    security_opt: ["no-new-privileges:true"]
    environment:
      CATCHMENT_PUBLIC_URL: ${CATCHMENT_PUBLIC_URL:-https://localhost}
      PROXY_TLS: ${PROXY_TLS:-/certificates/cert.pem /certificates/key.pem}
    ports:
      - 443:443
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - ./certificates:/certificates:ro
      - proxy:/data
    depends_on: [service]

  worker:
    <<: *catchment
    command: [worker, --port, "8000"] # /health and /metrics on its own loopback, where the image's health check asks
    environment:
      <<: *database
      CATCHMENT_WORKERS: "1"
    deploy:
      replicas: 2

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: catchment
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=catchment]
      interval: 5s
      retries: 20

volumes:
  data:
  database:
  proxy:
