FROM debian:12-slim AS build
WORKDIR /source
COPY tools/setup tools/setup
RUN tools/setup/install build
COPY . .
RUN cmake --preset default && cmake --build --preset default --target package

FROM debian:12-slim
# OpenCV asks for an OpenGL driver, which would bring Mesa and LLVM, and Pampero draws nothing with
# it: an empty package stands in. Nor does Pampero read BUFR, whose tables are most of ecCodes.
RUN --mount=from=build,source=/source/build,target=/packages \
    useradd --uid 10001 --user-group --home-dir /var/lib/pampero --shell /usr/sbin/nologin pampero \
    && install -d -m 755 /tmp/no-opengl/DEBIAN \
    && printf '%s\n' 'Package: pampero-no-opengl' 'Version: 1' 'Architecture: all' 'Provides: libglx-mesa0' \
       'Maintainer: The Pampero project' 'Description: Stands in for an OpenGL driver' >/tmp/no-opengl/DEBIAN/control \
    && dpkg-deb --build /tmp/no-opengl \
    && echo 'path-exclude=/usr/share/eccodes/definitions/bufr/*' >/etc/dpkg/dpkg.cfg.d/pampero \
    && apt-get update \
    && apt-get install --yes --no-install-recommends /tmp/no-opengl.deb /packages/pampero_*.deb \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/* /tmp/no-opengl*
USER 10001:10001
WORKDIR /var/lib/pampero
ENTRYPOINT ["pampero"]
CMD ["--help"]
