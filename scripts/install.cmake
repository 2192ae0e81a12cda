# What `cmake --install` copies, and the Debian package that `cpack` makes of it.
include(GNUInstallDirs)

set(generated ${PROJECT_BINARY_DIR}/share)
set(generated_files ${generated}/texrender.1 ${generated}/texrender ${generated}/_texrender
                    ${generated}/scene.schema.json)
add_custom_command(
  OUTPUT ${generated_files}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${generated}
  COMMAND texrender manual man > ${generated}/texrender.1
  COMMAND texrender manual bash > ${generated}/texrender
  COMMAND texrender manual zsh > ${generated}/_texrender
  COMMAND texrender schema > ${generated}/scene.schema.json
  DEPENDS texrender)
add_custom_target(manual ALL DEPENDS ${generated_files})

install(TARGETS texrender)
install(FILES ${generated}/texrender.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/texrender DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
# Debian's zsh looks in the first under /usr, and in the second under /usr/local.
install(FILES ${generated}/_texrender DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(FILES ${generated}/_texrender DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
install(FILES ${generated}/scene.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/texrender)
install(DIRECTORY scenes assets DESTINATION ${CMAKE_INSTALL_DATADIR}/texrender)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY tests/golden DESTINATION ${CMAKE_INSTALL_DOCDIR}/tests) # the manual's pictures

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The texrender authors")
set(CPACK_PACKAGE_DESCRIPTION "Renders JSON scenes and 3D models to images with no window, X server or GPU,\nconverts environment maps, and compares renders with golden images.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are opened while the program runs, so dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libegl1, libegl-mesa0, libgl1, libopengl0, libgl1-mesa-dri, libembree3-3 | libembree4-4")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS ffmpeg)
include(CPack)
