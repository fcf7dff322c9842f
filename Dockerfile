FROM python:3.11-slim AS base
# The kernels are compiled for any processor of the architecture, since the image seldom runs where it was built.
ENV PATH=/opt/catchment/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/catchment \
    NUMBA_CPU_NAME=generic

FROM base AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY service service
RUN python -m venv /opt/catchment && /opt/catchment/bin/pip install --no-cache-dir .
# Numba may tell a changed source file by its time, and an image keeps no fractions of seconds.
RUN find /opt/catchment/lib/*/site-packages/catchment -name '*.py' -exec touch -d @1700000000 {} + \
    && python -m compileall -q -f /opt/catchment/lib/*/site-packages/catchment \
    && python -c "from catchment.planning.search.warm_up import warm_up; warm_up(classic=True, choosing=True)"

FROM base
RUN useradd --uid 10001 --no-create-home catchment && install -d -o catchment /data
COPY --from=build /opt/catchment /opt/catchment
# Numba will not read a cache that it cannot write to.
COPY --from=build --chown=catchment /var/cache/catchment /var/cache/catchment
USER 10001
ENV CATCHMENT_DATA_DIR=/data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import http.client as h, sys; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/health'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["catchment"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
