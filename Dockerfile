# Untested: this image has not been built or run. See docs/deployment.md.
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/opusgraph && /opt/opusgraph/bin/pip install --no-cache-dir -c constraints.txt '.[media]'

FROM python:3.11-slim-bookworm
RUN useradd --uid 1000 --create-home opusgraph && install --directory --owner opusgraph /data
COPY --from=build /opt/opusgraph /opt/opusgraph
ENV PATH=/opt/opusgraph/bin:$PATH OPUSGRAPH_DATA=/data OPUSGRAPH_LOG_FORMAT=json
USER opusgraph
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=10m --timeout=5s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health/ready')"]
ENTRYPOINT ["opusgraph"]
CMD ["serve", "--host", "0.0.0.0"]
