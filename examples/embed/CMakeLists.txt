cmake_minimum_required(VERSION 3.18)
project(sketch C)

find_package(lilac 1.0 REQUIRED)
add_executable(sketch sketch.c)
target_link_libraries(sketch PRIVATE lilac::lilac)
