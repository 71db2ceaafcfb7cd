package org.coaresfs.cli.monitor.http;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one request of a connection. The connection's event loop owns its state. */
final class Exchange extends SimpleChannelInboundHandler<FullHttpRequest> {
  private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);

  private final Map<String, Supplier<Page>> pages;
  private final Executor writer;
  private boolean asked;

  Exchange(Map<String, Supplier<Page>> pages, Executor writer) {
    this.pages = pages;
    this.writer = writer;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
    if (asked) {
      return;
    }
    asked = true;
    Supplier<Page> page = pages.get(request.uri().split("\\?", 2)[0]);
    if (request.decoderResult().isFailure()) {
      send(context, Page.plain(400, "the request is malformed or too large"));
    } else if (page == null) {
      send(context, Page.plain(404, "no such page; try " + String.join(" or ", pages.keySet())));
    } else if (!request.method().equals(HttpMethod.GET)
        && !request.method().equals(HttpMethod.HEAD)) {
      send(context, Page.plain(405, "use GET"));
    } else {
      try {
        writer.execute(() -> write(context, page));
      } catch (RejectedExecutionException e) {
        send(context, Page.plain(503, "too many requests are waiting; try again"));
      }
    }
  }

  /** What a caller does wrong is no trouble of this process's, and must not fill its log. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.info(
        "Closing the metrics connection from {}: {}",
        context.channel().remoteAddress(),
        cause.getMessage());
    context.close();
  }

  private static void write(ChannelHandlerContext context, Supplier<Page> page) {
    try {
      if (context.channel().isActive()) {
        send(context, page.get());
      }
    } catch (RuntimeException e) {
      LOG.error("A metrics request failed", e);
      send(context, Page.plain(500, "internal error; the log has the details"));
    }
  }

  private static void send(ChannelHandlerContext context, Page page) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(page.status()),
            Unpooled.wrappedBuffer(page.body()));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, page.contentType())
        .setInt(HttpHeaderNames.CONTENT_LENGTH, response.content().readableBytes())
        .set(HttpHeaderNames.ALLOW, "GET, HEAD")
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    if (context.channel().isActive()) {
      context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
    }
  }
}
