/* Lilac's public C interface. */
#ifndef LILAC_LILAC_H
#define LILAC_LILAC_H

#ifdef __cplusplus
extern "C" {
#endif

/* The library's version, as "major.minor.patch". The string is never freed. */
const char *lilac_version(void);

#ifdef __cplusplus
}
#endif

#endif
