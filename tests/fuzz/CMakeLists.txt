add_executable(fuzz-detect target.cpp parsers.cpp agent_parsers.cpp)
target_link_libraries(fuzz-detect PRIVATE edgetune_core edgetune_internals)
target_link_options(fuzz-detect PRIVATE -fsanitize=fuzzer,address,undefined)

foreach(parser edgelist adjacency groups smat mtx metis hmetis graphml gml json hif matpower
               points g2o dimacs tgf members incidence weights data curvature problem opf regression penalties mixing
               loss message agent shift)
  add_custom_command(TARGET fuzz-detect POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E create_symlink fuzz-detect $<TARGET_FILE_DIR:fuzz-detect>/fuzz-${parser})
endforeach()
