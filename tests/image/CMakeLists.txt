find_package(ZLIB REQUIRED)
add_tests(image texrender_image PkgConfig::OpenEXR ZLIB::ZLIB PkgConfig::Codecs)
