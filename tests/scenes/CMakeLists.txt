set(program $<TARGET_FILE:texrender>)
set(python /usr/bin/python3) # the one that sees Debian's python3-jsonschema
set(here ${CMAKE_CURRENT_SOURCE_DIR})

function(add_scene_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

add_scene_test(Scenes.ThatArePhotographsLookLikeTheirGoldens ${python} ${here}/photographs.py ${program})
set_tests_properties(Scenes.ThatArePhotographsLookLikeTheirGoldens PROPERTIES LABELS slow)
set(golden_test ${program} test scenes --golden tests/golden --skip=photographs/[!t]*)
add_scene_test(Scenes.MatchTheirGoldens ${golden_test} --report ${CMAKE_CURRENT_BINARY_DIR}/report)
add_scene_test(Scenes.MatchTheirGoldensWithoutDetours ${CMAKE_COMMAND} -E env TEXRENDER_DETOURS=0 ${golden_test})
# These would take softpipe many minutes, so the two drivers are compared on them at a small size.
set(costly glass polished-floor reaction-diffusion sheets/parallax soap-bubble velvet-and-steel)
list(TRANSFORM costly PREPEND --skip= OUTPUT_VARIABLE not_costly)
list(TRANSFORM costly PREPEND --only= OUTPUT_VARIABLE only_costly)
# Softpipe shades four pixels for each triangle, so these also get coarser meshes.
set(balls sheets/material-balls sheets/roughness)
list(TRANSFORM balls PREPEND --skip= OUTPUT_VARIABLE not_balls)
list(TRANSFORM balls PREPEND --only= OUTPUT_VARIABLE only_balls)
add_scene_test(Scenes.MatchTheirGoldensOnSoftpipe ${golden_test} ${not_costly} ${not_balls} --device softpipe
               --report ${CMAKE_CURRENT_BINARY_DIR}/softpipe-report)
set(alike sh -c [["$0" batch scenes -o "$@" && "$0" test scenes --golden "$@" --device softpipe]] ${program})
add_scene_test(Scenes.ThatAreCostlyAreAlikeOnSoftpipe ${alike} ${CMAKE_CURRENT_BINARY_DIR}/small ${only_costly}
               --size 128x72 --time 0.4)
add_scene_test(Scenes.OfManyBallsAreAlikeOnSoftpipe ${alike} ${CMAKE_CURRENT_BINARY_DIR}/small-balls ${only_balls}
               --size 40 --set objects.0.shape.segments=16)
add_scene_test(Scenes.ThatAreTracedPassWithAnotherSeed ${golden_test} --only traced --set trace.seed=1)
set_tests_properties(Scenes.ThatAreTracedPassWithAnotherSeed PROPERTIES LABELS slow)
add_scene_test(Scenes.FailAfterSmallChanges ${python} ${here}/small_changes.py ${program})
add_scene_test(Verdict.FailsAChangedCharacter ${python} ${here}/changed_labels.py ${program})
set_tests_properties(Verdict.FailsAChangedCharacter PROPERTIES LABELS slow)
set_tests_properties(Scenes.MatchTheirGoldens Scenes.FailAfterSmallChanges PROPERTIES LABELS slow)
set_tests_properties(Scenes.MatchTheirGoldensWithoutDetours Scenes.MatchTheirGoldensOnSoftpipe
                     Scenes.ThatAreCostlyAreAlikeOnSoftpipe Scenes.OfManyBallsAreAlikeOnSoftpipe
                     PROPERTIES LABELS "slow;drivers")
foreach(release 1.0.0 1.1.0)
  set(name Release.ItsScenesStillPassItsGoldens/${release})
  add_scene_test(${name} ${python} -B ${here}/released_goldens.py ${program} ${release})
  set_tests_properties(${name} PROPERTIES LABELS slow SKIP_RETURN_CODE 77
                       ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts)
endforeach()

add_scene_test(Scenes.AreValidUnderTheSchema ${python} ${here}/validate.py ${program})
add_scene_test(Manual.TablesAreCurrent ${python} scripts/update-docs --check --program ${program})

# These pictures show the very triangles that meshoptimizer 0.18 keeps. BakedModels tests the result of any version.
find_package(meshoptimizer REQUIRED)
if(NOT meshoptimizer_VERSION VERSION_EQUAL 0.18)
  set(excepted_pictures --except=boulder-after.png --except=boulder-mesh.png)
endif()
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page IN LISTS pages)
  get_filename_component(name ${page} NAME_WE)
  add_scene_test(Manual.PageWorks/${name} ${python} ${here}/run_page.py ${program} ${page} ${excepted_pictures})
  set_tests_properties(Manual.PageWorks/${name} PROPERTIES LABELS slow)
endforeach()

# The scenes lie beside the folder of public files. The further arguments are each scene's own limit.
function(add_fidelity_test name folder limit)
  list(TRANSFORM ARGN PREPEND --scene-limit= OUTPUT_VARIABLE scene_limits)
  add_scene_test(${name} sh -c
                 [[f=$1 && shift && "$0" scripts/fidelity "$TEXRENDER_TEST_DATA/../workloads/$f" "$TEXRENDER_TEST_DATA/$f" "$@"]]
                 ${python} ${folder} --program ${program} --limit ${limit} ${scene_limits})
  set_tests_properties(${name} PROPERTIES LABELS slow SKIP_RETURN_CODE 77)
endfunction()
add_fidelity_test(Fidelity.IsWithinFourLevelsOfTheSampleViewer fidelity 4 AnisotropyStrengthTest=3.3 AttenuationTest=1.9
                  IridescenceSuzanne=8.6 SheenChair=2.9 TransmissionRoughnessTest=4.1 TransmissionTest=4.6)
add_fidelity_test(Fidelity.TracedIsWithinOneLevelOfCycles traced 1 Avocado=1.1 Duck=0.7 SheenChair=1.4 Suzanne=1.1)
