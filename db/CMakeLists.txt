find_package(Qt6 6.4 REQUIRED COMPONENTS Sql)
find_package(PostgreSQL REQUIRED)
find_library(ZSTD zstd REQUIRED)
find_library(SODIUM sodium REQUIRED)
find_library(LDAP ldap REQUIRED)
find_library(LBER lber REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
pftlab_library(db STATIC HEADERS qt_core PUBLIC pftlab_daq Qt6::Core nlohmann_json::nlohmann_json
               PRIVATE Qt6::Sql PostgreSQL::PostgreSQL ${ZSTD} ${SODIUM} ${LDAP} ${LBER})
