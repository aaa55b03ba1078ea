FROM debian:12-slim AS build
WORKDIR /source
COPY tools/setup tools/setup
RUN tools/setup/install build
COPY . .
RUN cmake --preset default && cmake --build --preset default --target package

FROM debian:12-slim
RUN --mount=from=build,source=/source/build,target=/packages \
    useradd --uid 10001 --user-group --home-dir /var/lib/pampero --shell /usr/sbin/nologin pampero \
    && apt-get update \
    && apt-get install --yes --no-install-recommends /packages/pampero_*.deb \
    && rm -rf /var/lib/apt/lists/*
USER 10001:10001
WORKDIR /var/lib/pampero
ENTRYPOINT ["pampero"]
CMD ["--help"]
