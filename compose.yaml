# Untested: this has not been run. See docs/deployment.md. Settings, NEO4J_PASSWORD among them, go in a file named .env.
services:
  opusgraph:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 60s
    ports:
      - 127.0.0.1:8000:8000
    env_file:
      - path: .env
        required: false
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Set it in .env, with 8 characters or more}
    volumes:
      - data:/data
    depends_on:
      neo4j:
        condition: service_healthy

  neo4j:
    image: neo4j:5.26-community
    restart: unless-stopped
    stop_grace_period: 120s
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD}
    volumes:
      - graph:/data
    healthcheck:
      test: ["CMD-SHELL", 'cypher-shell -u neo4j -p "$${NEO4J_AUTH#neo4j/}" "RETURN 1"']
      interval: 30s
      timeout: 20s
      start_period: 2m

volumes:
  data:
  graph:
