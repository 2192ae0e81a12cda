# The conda package. scripts/conda-package builds it.
context:
  version: ${{ env.get("TEXRENDER_VERSION") }}

package:
  name: texrender
  version: ${{ version }}

source:
  - path: ../..
  # conda-forge has no package of stb, which is only headers.
  - path: ${{ env.get("STB_HEADERS", default="/usr/include/stb") }}
    target_directory: include/stb

build:
  script:
    - export CXXFLAGS="$CXXFLAGS -isystem $SRC_DIR/include -isystem $PREFIX/include"
    - cmake -S . -B build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX=$PREFIX -DCMAKE_PREFIX_PATH=$PREFIX
      -DBUILD_TESTING=OFF -DTEXRENDER_STATIC_RUNTIME=OFF -DTEXRENDER_FONT=$PREFIX/fonts/DejaVuSans.ttf
    - cmake --build build --parallel $CPU_COUNT
    - cmake --install build --strip
    # conda-forge's libegl does not look in share/glvnd, where its Mesa is announced.
    - install -D -m 644 scripts/packaging/mesa-egl.json $PREFIX/etc/glvnd/egl_vendor.d/60_texrender_mesa.json

requirements:
  build:
    - gcc_linux-64 >=16
    - gxx_linux-64 >=16
    - sysroot_linux-64 =2.28
    - cmake >=4.4
    - ninja
    - pkg-config
  host:
    - cli11
    - draco
    - embree
    - epoxy
    - expat
    - fmt
    - font-ttf-dejavu
    - fontconfig
    - fribidi
    - giflib
    - glm
    - glslang
    - harfbuzz
    - isa-l
    - lcms2
    - libegl-devel
    - libgl-devel
    - libjpeg-turbo
    - liblzma-devel
    - libtiff
    - libwebp-base
    - meshoptimizer
    - nlohmann_json
    - openexr
    - xxhash
    - zlib
    - zstd
  run:
    - libegl
    - libgl
    - libopengl
    - mesa-llvmpipe
    - mesalib
    - ${{ pin_compatible("meshoptimizer") }}
    - openimagedenoise >=2,<3

tests:
  - script:
      - texrender $PREFIX/share/texrender/scenes/teapot.json -o raster.png
      - texrender compare $PREFIX/share/doc/texrender/tests/golden/teapot.png raster.png
      - texrender $PREFIX/share/texrender/assets/knot.obj --size 64 --trace --set trace.denoise=oidn -o traced.png

about:
  summary: Headless renderer for textures, materials and environment maps
  license: MIT
  license_file: LICENSE
