# A build for another CPU that wants only the runner. It is built beside a copy of the examples.
cmake_minimum_required(VERSION 3.21)
project(cross C)
enable_testing()
find_package(idct REQUIRED ${PARTS})
if(TARGET idct::idct)
  message(FATAL_ERROR "a library with pointers of another size is offered")
endif()

add_library(vendor STATIC ../vendor_idct.c)
idct_add_test(cross vendor PROFILE h263 RUN_WITH ${CMAKE_CROSSCOMPILING_EMULATOR} --no-warnings)
