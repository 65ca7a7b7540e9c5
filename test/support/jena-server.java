import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.DatasetFactory;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.QueryParseException;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.sparql.core.DynamicDatasets;
import org.apache.jena.sys.JenaSystem;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.TDB2;
import org.apache.jena.tdb2.TDB2Factory;
import org.apache.jena.update.UpdateAction;
import org.apache.jena.update.UpdateFactory;
import org.apache.jena.update.UpdateRequest;

/**
 * Apache Jena behind the SPARQL protocol, for tests. Debian does not package Fuseki, Jena's own server.
 *
 * <p>Each path /STORAGE/NAME is a dataset, made on first use. POST runs a form-encoded query or update, PUT adds
 * N-Quads, GET gives all quads, and DELETE drops the dataset. `jena.js` lists the kinds of storage.
 */
class JenaServer {
  private static final Map<String, Dataset> DATASETS = new ConcurrentHashMap<>();
  private static String folder;

  public static void main(String[] arguments) throws IOException {
    folder = arguments[0];
    JenaSystem.init();
    HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.createContext("/", JenaServer::respond);
    server.setExecutor(Executors.newCachedThreadPool());
    server.start();
    System.out.println(server.getAddress().getPort());

    // The input closes when the test process ends, however it ends.
    System.in.transferTo(OutputStream.nullOutputStream());
    System.exit(0);
  }

  private static void respond(HttpExchange exchange) throws IOException {
    ByteArrayOutputStream answer = new ByteArrayOutputStream();
    int status = 200;
    try {
      run(exchange, answer);
    } catch (RuntimeException | StackOverflowError failure) {
      status = failure instanceof QueryParseException ? 400 : 500;
      answer.reset();
      answer.write(failure.toString().getBytes(UTF_8));
    }
    try (exchange) {
      exchange.sendResponseHeaders(status, answer.size() > 0 ? answer.size() : -1);
      answer.writeTo(exchange.getResponseBody());
    }
  }

  private static void run(HttpExchange exchange, OutputStream answer) throws IOException {
    String path = exchange.getRequestURI().getPath();
    byte[] body = exchange.getRequestBody().readAllBytes();
    Dataset dataset = DATASETS.computeIfAbsent(path, JenaServer::createDataset);
    switch (exchange.getRequestMethod()) {
      case "GET" -> Txn.executeRead(dataset, () -> RDFDataMgr.write(answer, dataset, Lang.NQUADS));
      case "PUT" -> Txn.executeWrite(
          dataset, () -> RDFDataMgr.read(dataset, new ByteArrayInputStream(body), Lang.NQUADS));
      case "DELETE" -> DATASETS.remove(path);
      default -> {
        String[] field = new String(body, UTF_8).split("=", 2);
        String text = URLDecoder.decode(field[1], UTF_8);
        if (field[0].equals("update")) {
          UpdateRequest update = UpdateFactory.create(text);
          Txn.executeWrite(dataset, () -> UpdateAction.execute(update, dataset));
        } else {
          Txn.executeRead(dataset, () -> select(dataset, QueryFactory.create(text), answer));
        }
      }
    }
  }

  private static Dataset createDataset(String path) {
    if (path.startsWith("/memory/")) {
      return DatasetFactory.createTxnMem();
    }
    if (path.startsWith("/disk/")) {
      return TDB2Factory.connectDataset(folder + "/dataset" + path.replace("/", "-"));
    }
    Dataset dataset = TDB2Factory.createDataset();
    dataset.getContext().set(TDB2.symUnionDefaultGraph, path.startsWith("/union/"));
    return dataset;
  }

  private static void select(Dataset dataset, Query query, OutputStream answer) {
    Dataset visible = dataset;
    // As in Fuseki, FROM picks among the dataset's own graphs, and fetches nothing.
    if (query.hasDatasetDescription()) {
      visible = DynamicDatasets.dynamicDataset(query.getDatasetDescription(), dataset, false);
      query.getGraphURIs().clear();
    }
    try (QueryExecution execution = QueryExecution.create(query, visible)) {
      ResultSetFormatter.outputAsJSON(answer, execution.execSelect());
    }
  }
}
