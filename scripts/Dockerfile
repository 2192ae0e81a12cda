# From the top of the repository:
#   docker build -f scripts/Dockerfile -t texrender .
#   docker run --rm -u "$(id -u):$(id -g)" -v "$PWD:/project" texrender texrender test scenes --golden goldens
FROM debian:12 AS build
COPY --from=mambaorg/micromamba:2 /bin/micromamba /usr/local/bin/
COPY . /source
ENV PATH=/toolchain/bin:$PATH
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates \
 && /source/scripts/toolchain /toolchain \
 && /source/scripts/install-packages build \
 && cmake -S /source -B /build -G Ninja -DBUILD_TESTING=OFF \
 && cmake --build /build \
 && cmake --install /build --prefix /install --strip

# The libraries come from the same list as the build's. CI checks out goldens with git-lfs, and posts with curl.
# ffmpeg writes videos.
FROM debian:12-slim
COPY scripts/packages.txt /tmp/
RUN apt-get update \
 && sed -n '/^\[build\]/,/^$/p' /tmp/packages.txt | grep -E '^(lib|zlib)' \
    | xargs apt-get install -y --no-install-recommends ca-certificates curl ffmpeg git git-lfs \
 && rm -rf /var/lib/apt/lists/*
COPY --from=build /install /usr/local
ENV XDG_CACHE_HOME=/tmp/cache
WORKDIR /project
CMD ["texrender", "--help"]
