/**
 * Answers each connection's requests one at a time, and drops a connection that makes no progress.
 * Left to itself, Node starts all pipelined requests at once, never closes the responses that are
 * still queued when the client hangs up, and takes any byte from the client for a sign of life.
 */
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** How long a client may take to send a request, or to accept the next piece of a reply. */
export const STALL_MS = 30_000;
/** Each queued request takes memory, and Node has no public way to stop reading them. */
export const MAX_PIPELINED = 32;

/** One request and its reply. */
export interface Exchange {
  /** Aborted exactly once, when the reply has gone out or the connection has closed. */
  readonly ended: AbortSignal;
  /** Gives the client another `STALL_MS`. */
  noteProgress(): void;
  /** Stops the client's clock while it is the server that keeps the client waiting. */
  withoutDeadline<T>(work: () => Promise<T>): Promise<T>;
}

type Handler = (incoming: IncomingMessage, outgoing: ServerResponse, exchange: Exchange) => void;

export class Connections {
  private readonly open = new Map<Socket, Connection>();

  constructor(private readonly handle: Handler) {}

  get count(): number {
    return this.open.size;
  }

  accept(socket: Socket): void {
    this.open.set(socket, new Connection(socket, this.handle));
    socket.once('close', () => this.open.delete(socket));
  }

  enqueue(incoming: IncomingMessage, outgoing: ServerResponse): void {
    this.open.get(incoming.socket)?.enqueue(incoming, outgoing);
  }
}

class Connection {
  private readonly queued: [IncomingMessage, ServerResponse][] = [];
  private current: AbortController | undefined;
  private deadline: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly handle: Handler,
  ) {
    this.restartDeadline();
    socket.once('close', () => {
      clearTimeout(this.deadline);
      this.endExchange();
    });
  }

  enqueue(incoming: IncomingMessage, outgoing: ServerResponse): void {
    if (this.queued.length >= MAX_PIPELINED) return void this.socket.destroy();
    this.queued.push([incoming, outgoing]);
    if (!this.current) this.startNextExchange();
  }

  private startNextExchange(): void {
    this.restartDeadline();
    const next = this.socket.writable ? this.queued.shift() : undefined;
    if (!next) return;
    const [incoming, outgoing] = next;
    this.current = new AbortController();
    outgoing.once('close', () => {
      this.endExchange();
      this.startNextExchange();
    });
    this.handle(incoming, outgoing, {
      ended: this.current.signal,
      noteProgress: () => this.restartDeadline(),
      withoutDeadline: (work) => {
        clearTimeout(this.deadline);
        return work().finally(() => this.restartDeadline());
      },
    });
  }

  private endExchange(): void {
    // With no reason given, each request would pay for a new exception and its stack trace.
    this.current?.abort('the exchange has ended');
    this.current = undefined;
  }

  private restartDeadline(): void {
    clearTimeout(this.deadline);
    if (!this.socket.destroyed) this.deadline = setTimeout(() => this.socket.destroy(), STALL_MS);
  }
}
