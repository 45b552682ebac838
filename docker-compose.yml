# Settings come from a file .env beside this one; docs/administrator.md lists them.
name: labuncert

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_DB: labuncert
      POSTGRES_USER: labuncert
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put a long random POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server does not offer until it has finished creating the database.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, labuncert]
      interval: 5s
      timeout: 5s
      retries: 20

  web:
    build: .
    restart: unless-stopped
    depends_on:
      database:
        condition: service_healthy
    environment:
      DATABASE_URL: postgresql://labuncert@database:5432/labuncert
      # Apart from the URL, so that any character may be in it.
      PGPASSWORD: ${POSTGRES_PASSWORD:?put a long random POSTGRES_PASSWORD in .env}
      LABUNCERT_URL: ${LABUNCERT_URL:-http://localhost:8000}
      LABUNCERT_PROXIES:
      LABUNCERT_WORKERS:
      LABUNCERT_EMAIL_HOST:
      LABUNCERT_EMAIL_PORT:
      LABUNCERT_EMAIL_SECURITY:
      LABUNCERT_EMAIL_USER:
      LABUNCERT_EMAIL_PASSWORD:
      LABUNCERT_EMAIL_FROM:
    ports:
      - "${LABUNCERT_LISTEN:-127.0.0.1:8000}:8000"
    volumes:
      - data:/data # the generated secret key, and any backups written there
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  data:
  database:
