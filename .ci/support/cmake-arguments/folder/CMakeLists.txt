# The folder's definitions and the build type's flags reach a source too.
set(CMAKE_BUILD_TYPE Release)
set(CMAKE_C_FLAGS_RELEASE "-O2 -Didct=renamed")
add_compile_definitions(TRUNCATE)
add_library(folder STATIC ../../vendor_idct.c)
idct_add_test(folder ../../vendor_idct.c:renamed FLAGS_FROM folder ${quick})
set_tests_properties(folder PROPERTIES PASS_REGULAR_EXPRESSION "FAIL folder: main fail")
