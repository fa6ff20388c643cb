/* An HTTP server that only the holder of its address can reach. docs/editor.md gives the rules. */
#pragma once

#include "base/array.h"
#include "base/message.h"

enum {
  HTTP_OK = 200,
  HTTP_BAD_REQUEST = 400,
  HTTP_FORBIDDEN = 403,
  HTTP_NOT_FOUND = 404,
  HTTP_CHANGED = 412,
  HTTP_TOO_LARGE = 413,
  HTTP_INVALID = 422,
  HTTP_FAILED = 500
};

typedef struct {
  struct MHD_Connection *connection;
  const char *method, *name; /* the name is the path after the token and its slash */
  Bytes body;
} Request;

/* NULL if it is absent. */
const char *request_argument(const Request *request, const char *name);
const char *request_header(const Request *request, const char *name);

typedef struct {
  const char *type;
  Bytes body;
  char tag[40]; /* the ETag, if there is one */
} Response;

/* Returns the status. With any but HTTP_OK, the error is sent in place of the body. */
typedef int RequestHandler(void *context, const Request *request, Response *response, Error *error);

typedef struct Server Server;

Server *server_open(RequestHandler *handler, void *context, Error *error);
const char *server_address(const Server *server);

/* Answers, on this thread, the requests that come within about so many milliseconds. */
bool server_answer(Server *server, int milliseconds, Error *error);

/* Accepts NULL. */
void server_close(Server *server);
