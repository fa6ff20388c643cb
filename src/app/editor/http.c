/* On libmicrohttpd. A request's Host, Origin and token are checked before its body is read. */
#include "app/editor/http.h"

#include "base/library.h"
#include "base/limits.h"

#include <arpa/inet.h>
#include <assert.h>
#include <microhttpd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

enum {
  TOKEN_BYTES = 16,      /* too many to guess */
  MOST_CONNECTIONS = 64, /* a browser needs only a few */
  IDLE_SECONDS = 30,     /* so that silent connections do not keep those places */
  LARGEST_BODY = LIMIT_EDITOR_REQUEST_MIB << 20
};

// clang-format off
#define HTTP_FUNCTIONS(F) \
  F(MHD_start_daemon) F(MHD_get_daemon_info) F(MHD_run_wait) F(MHD_stop_daemon) \
  F(MHD_lookup_connection_value) F(MHD_create_response_from_buffer) F(MHD_add_response_header) \
  F(MHD_queue_response) F(MHD_destroy_response)
// clang-format on
LIBRARY_TABLE(HttpLibrary, HTTP_FUNCTIONS);

struct Server {
  HttpLibrary library;
  struct MHD_Daemon *daemon;
  RequestHandler *handler;
  void *context;
  char host[24];                    /* 127.0.0.1:PORT */
  char origin[32];                  /* http://HOST */
  char prefix[2 * TOKEN_BYTES + 3]; /* /TOKEN/, in hexadecimal */
  char address[80];                 /* the origin and the prefix */
};

/* What is kept between libmicrohttpd's calls for one request. */
typedef struct {
  Request request;
  bool is_too_large;
} Exchange;

const char *request_argument(const Request *request, const char *name) {
  return request->library->MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND,
                                                       name);
}

const char *request_header(const Request *request, const char *name) {
  return request->library->MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

static bool add_headers(const HttpLibrary *library, struct MHD_Response *made,
                        const Response *response) {
  const struct {
    const char *name, *value;
  } headers[] = {
      {"Content-Type", response->type},
      {"ETag", response->tag},
      {"Cache-Control", "no-store"},
      {"Content-Security-Policy",
       "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'"},
      {"Referrer-Policy", "same-origin"},
      {"X-Content-Type-Options", "nosniff"},
  };

  for (size_t i = 0; i < COUNT_OF(headers); i++) {
    if (!headers[i].value || !headers[i].value[0])
      continue;
    if (!library->MHD_add_response_header(made, headers[i].name, headers[i].value))
      return false;
  }
  return true;
}

/* Takes the body over. */
static enum MHD_Result send_response(const Request *request, int status, Response *response) {
  struct MHD_Response *made = request->library->MHD_create_response_from_buffer(
      response->body.count, response->body.items, MHD_RESPMEM_MUST_FREE);
  if (!made) {
    free(response->body.items);
    return MHD_NO;
  }

  enum MHD_Result result = MHD_NO;
  if (add_headers(request->library, made, response))
    result = request->library->MHD_queue_response(request->connection, (unsigned)status, made);
  request->library->MHD_destroy_response(made);
  return result;
}

static enum MHD_Result send_error(const Request *request, int status, const Error *error,
                                  Response *response) {
  Printer text = {0};
  if (error->path[0])
    print_to(&text, "%s: ", error->path);
  print_to(&text, "%s\n", error->text);

  free(response->body.items);
  response->type = "text/plain; charset=utf-8";
  response->body = text.bytes;
  return send_response(request, status, response);
}

/* Takes as long wherever the first difference is. */
static bool has_token(const Server *server, const char *path) {
  size_t size = strlen(server->prefix);
  if (strlen(path) < size)
    return false;

  unsigned differences = 0;
  for (size_t i = 0; i < size; i++)
    differences |= (unsigned)(path[i] ^ server->prefix[i]);
  return !differences;
}

static int refuse_size(Error *error) {
  fail(error, NULL, "the request is too large: its limit is %d MiB", LIMIT_EDITOR_REQUEST_MIB);
  return HTTP_TOO_LARGE;
}

static bool has_host(const Server *server, const Request *request) {
  const char *host = request_header(request, "Host");
  return host && !strcmp(host, server->host);
}

static bool has_origin(const Server *server, const Request *request) {
  const char *origin = request_header(request, "Origin");
  /* Browsers send no Origin with a page's own GET. */
  if (!origin)
    return !strcmp(request->method, "GET");
  return !strcmp(origin, server->origin);
}

static int forbid(const char *what, Error *error) {
  fail(error, NULL, "the %s is wrong: use the address that lilac edit printed", what);
  return HTTP_FORBIDDEN;
}

/* Judges a request by its head, and returns the status. */
static int admit(const Server *server, const Request *request, const char *path, Error *error) {
  if (!has_host(server, request))
    return forbid("Host", error);
  if (!has_origin(server, request))
    return forbid("Origin", error);
  if (!has_token(server, path))
    return forbid("token", error);

  const char *length = request_header(request, "Content-Length");
  if (length && strtoull(length, NULL, 10) > LARGEST_BODY)
    return refuse_size(error);
  return HTTP_OK;
}

static enum MHD_Result take_head(const Server *server, const Request *request, const char *path) {
  Error error;
  int status = admit(server, request, path, &error);
  if (status != HTTP_OK)
    return send_error(request, status, &error, &(Response){0});
  return MHD_YES;
}

static enum MHD_Result take_piece(Exchange *exchange, const char *piece, size_t size) {
  Bytes *body = &exchange->request.body;
  if (body->count + size > LARGEST_BODY)
    exchange->is_too_large = true;

  /* No answer can be sent in the middle of a chunked body, so the rest is dropped. */
  if (exchange->is_too_large)
    return MHD_YES;
  return bytes_append(body, piece, size) ? MHD_YES : MHD_NO;
}

static enum MHD_Result answer(const Server *server, Exchange *exchange, const char *path) {
  Request *request = &exchange->request;
  request->name = path + strlen(server->prefix);

  Response response = {0};
  Error error;
  int status;
  if (exchange->is_too_large)
    status = refuse_size(&error);
  else
    status = server->handler(server->context, request, &response, &error);

  if (status != HTTP_OK)
    return send_error(request, status, &error, &response);
  return send_response(request, status, &response);
}

/* Called with the head, then with each piece of the body, and then once more. */
static enum MHD_Result on_request(void *user, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *piece,
                                  size_t *size, void **state) {
  (void)version;
  const Server *server = user;
  Exchange *exchange = *state;

  if (!exchange) {
    exchange = calloc(1, sizeof *exchange);
    if (!exchange)
      return MHD_NO;
    exchange->request = (Request){&server->library, connection, method};
    *state = exchange;
    return take_head(server, &exchange->request, path);
  }

  if (*size) {
    enum MHD_Result result = take_piece(exchange, piece, *size);
    *size = 0; /* none of it is left over */
    return result;
  }
  return answer(server, exchange, path);
}

static void on_end(void *user, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode reason) {
  (void)user;
  (void)connection;
  (void)reason;

  Exchange *exchange = *state;
  if (exchange)
    free(exchange->request.body.items);
  free(exchange);
  *state = NULL;
}

static bool make_token(Server *server, Error *error) {
  uint8_t token[TOKEN_BYTES];
  if (getrandom(token, sizeof token, 0) != sizeof token)
    return fail_errno(error, NULL, "cannot make a token");

  /* Each slash but the last is written over by the next byte's digits. */
  server->prefix[0] = '/';
  for (size_t i = 0; i < TOKEN_BYTES; i++)
    snprintf(server->prefix + 1 + 2 * i, sizeof "00/", "%02x/", token[i]);
  return true;
}

static bool start(Server *server, Error *error) {
  if (!load_HttpLibrary(&server->library, HTTP_SONAME, "serve the editor", error))
    return false;
  if (!make_token(server, error))
    return false;

  struct sockaddr_in loopback = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  server->daemon = server->library.MHD_start_daemon(
      MHD_USE_AUTO, 0, NULL, NULL, on_request, server, MHD_OPTION_SOCK_ADDR, &loopback,
      MHD_OPTION_NOTIFY_COMPLETED, on_end, NULL, MHD_OPTION_CONNECTION_LIMIT,
      (unsigned)MOST_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
      MHD_OPTION_END);
  const union MHD_DaemonInfo *bound = NULL;
  if (server->daemon)
    bound = server->library.MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_BIND_PORT);
  if (!bound)
    return fail_errno(error, NULL, "cannot listen on 127.0.0.1");

  snprintf(server->host, sizeof server->host, "127.0.0.1:%d", bound->port);
  snprintf(server->origin, sizeof server->origin, "http://%s", server->host);
  snprintf(server->address, sizeof server->address, "%s%s", server->origin, server->prefix);
  return true;
}

Server *server_open(RequestHandler *handler, void *context, Error *error) {
  assert(handler);
  Server *server = calloc(1, sizeof *server);
  if (!server) {
    fail_memory(error);
    return NULL;
  }

  server->handler = handler;
  server->context = context;
  if (!start(server, error)) {
    server_close(server);
    return NULL;
  }
  return server;
}

const char *server_address(const Server *server) {
  return server->address;
}

bool server_answer(Server *server, int milliseconds, Error *error) {
  if (server->library.MHD_run_wait(server->daemon, milliseconds) != MHD_YES)
    return fail_errno(error, NULL, "cannot wait for requests");
  return true;
}

void server_close(Server *server) {
  if (server && server->daemon)
    server->library.MHD_stop_daemon(server->daemon);
  free(server);
}
