#include "app/editor/http.h"

#include "base/limits.h"

#include <arpa/inet.h>
#include <microhttpd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

enum {
  TOKEN_BYTES = 16,
  MOST_CONNECTIONS = 64,
  IDLE_SECONDS = 30,
  LARGEST_BODY = LIMIT_EDITOR_REQUEST_MIB << 20
};

struct Server {
  struct MHD_Daemon *daemon;
  RequestHandler *handler;
  void *context;
  char host[24], origin[32], prefix[2 * TOKEN_BYTES + 3], address[80];
};

typedef struct {
  Request request;
  bool is_too_large;
} Exchange;

const char *request_argument(const Request *request, const char *name) {
  return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

const char *request_header(const Request *request, const char *name) {
  return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

/* Takes the body over. */
static enum MHD_Result send_response(const Request *request, int status, Response *response) {
  const char *const headers[][2] = {
      {"Content-Type", response->type},
      {"ETag", response->tag},
      {"Cache-Control", "no-store"},
      {"Content-Security-Policy",
       "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'"},
      {"Referrer-Policy", "same-origin"},
      {"X-Content-Type-Options", "nosniff"},
  };
  struct MHD_Response *made = MHD_create_response_from_buffer(
      response->body.count, response->body.items, MHD_RESPMEM_MUST_FREE);
  if (!made)
    return free(response->body.items), MHD_NO;
  bool ok = true;
  for (size_t i = 0; ok && i < COUNT_OF(headers); i++)
    ok = !headers[i][1] || !headers[i][1][0] ||
         MHD_add_response_header(made, headers[i][0], headers[i][1]);
  ok = ok && MHD_queue_response(request->connection, (unsigned)status, made);
  MHD_destroy_response(made);
  return ok ? MHD_YES : MHD_NO;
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

/* Browsers send no Origin with a page's own GET. */
static int admit(const Server *server, const Request *request, const char *path, Error *error) {
  const char *host = request_header(request, "Host");
  const char *origin = request_header(request, "Origin");
  const char *length = request_header(request, "Content-Length");
  const char *wrong =
      !host || strcmp(host, server->host) != 0                                          ? "Host"
      : (origin ? strcmp(origin, server->origin) : strcmp(request->method, "GET")) != 0 ? "Origin"
      : !has_token(server, path)                                                        ? "token"
                                                                                        : NULL;
  if (!wrong)
    return length && strtoull(length, NULL, 10) > LARGEST_BODY ? refuse_size(error) : HTTP_OK;
  fail(error, NULL, "the %s is wrong: use the address that lilac edit printed", wrong);
  return HTTP_FORBIDDEN;
}

/* Called with the head, then with each piece of the body, and then once more. */
static enum MHD_Result on_request(void *user, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *piece,
                                  size_t *size, void **state) {
  (void)version;
  const Server *server = user;
  Exchange *exchange = *state;
  Response response = {0};
  Error error;
  if (!exchange) {
    if (!(*state = exchange = calloc(1, sizeof *exchange)))
      return MHD_NO;
    exchange->request = (Request){connection, method};
    int status = admit(server, &exchange->request, path, &error);
    return status == HTTP_OK ? MHD_YES : send_error(&exchange->request, status, &error, &response);
  }
  Request *request = &exchange->request;
  if (*size) {
    /* No answer can be sent in the middle of a chunked body, so the rest is dropped. */
    exchange->is_too_large |= request->body.count + *size > LARGEST_BODY;
    bool ok = exchange->is_too_large || bytes_append(&request->body, piece, *size);
    *size = 0;
    return ok ? MHD_YES : MHD_NO;
  }
  request->name = path + strlen(server->prefix);
  int status = exchange->is_too_large
                   ? refuse_size(&error)
                   : server->handler(server->context, request, &response, &error);
  return status == HTTP_OK ? send_response(request, status, &response)
                           : send_error(request, status, &error, &response);
}

static void on_end(void *user, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode reason) {
  (void)user, (void)connection, (void)reason;
  Exchange *exchange = *state;
  if (exchange)
    free(exchange->request.body.items);
  free(exchange);
  *state = NULL;
}

static bool start(Server *server, Error *error) {
  uint8_t token[TOKEN_BYTES];
  if (getrandom(token, sizeof token, 0) != sizeof token)
    return fail_errno(error, NULL, "cannot make a token");
  server->prefix[0] = '/';
  for (size_t i = 0; i < TOKEN_BYTES; i++)
    snprintf(server->prefix + 1 + 2 * i, 4, "%02x/", token[i]);
  struct sockaddr_in loopback = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  server->daemon =
      MHD_start_daemon(MHD_USE_AUTO, 0, NULL, NULL, on_request, server, MHD_OPTION_SOCK_ADDR,
                       &loopback, MHD_OPTION_NOTIFY_COMPLETED, on_end, NULL,
                       MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
                       MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_END);
  const union MHD_DaemonInfo *bound =
      server->daemon ? MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_BIND_PORT) : NULL;
  if (!bound)
    return fail_errno(error, NULL, "cannot listen on 127.0.0.1");
  snprintf(server->host, sizeof server->host, "127.0.0.1:%d", bound->port);
  snprintf(server->origin, sizeof server->origin, "http://%s", server->host);
  snprintf(server->address, sizeof server->address, "%s%s", server->origin, server->prefix);
  return true;
}

Server *server_open(RequestHandler *handler, void *context, Error *error) {
  Server *server = calloc(1, sizeof *server);
  if (server)
    server->handler = handler, server->context = context;
  if (server ? start(server, error) : fail_memory(error))
    return server;
  server_close(server);
  return NULL;
}

const char *server_address(const Server *server) {
  return server->address;
}

bool server_answer(Server *server, int milliseconds, Error *error) {
  return MHD_run_wait(server->daemon, milliseconds) == MHD_YES ||
         fail_errno(error, NULL, "cannot wait for requests");
}

void server_close(Server *server) {
  if (server && server->daemon)
    MHD_stop_daemon(server->daemon);
  free(server);
}
