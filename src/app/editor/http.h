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

/* It lasts only for the call of the handler. */
typedef struct {
  const struct HttpLibrary *library;
  struct MHD_Connection *connection;
  const char *method, *name; /* the name is the path after the token and its slash */
  Bytes body;
} Request;

/* NULL if it is absent. The text lasts as long as the request. */
const char *request_argument(const Request *request, const char *name);
const char *request_header(const Request *request, const char *name);

typedef struct {
  const char *type;
  Bytes body;   /* the server frees it, whatever the status */
  char tag[40]; /* the ETag, if there is one */
} Response;

/* Returns the status. With any but HTTP_OK, the error is sent in place of the body. */
typedef int RequestHandler(void *context, const Request *request, Response *response, Error *error);

/* It has no thread of its own, and only one thread at a time may use it. */
typedef struct Server Server;

/* Listens on a free port of 127.0.0.1. The context must outlast the server. */
Server *server_open(RequestHandler *handler, void *context, Error *error);

/* The URL, with its token. It lasts as long as the server. */
const char *server_address(const Server *server);

/* Answers, on this thread, the requests that come within about so many milliseconds. */
bool server_answer(Server *server, int milliseconds, Error *error);

/* Accepts NULL. */
void server_close(Server *server);
