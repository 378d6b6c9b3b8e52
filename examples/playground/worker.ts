/** Holds pipelines, so that the page stays responsive. */
import { exposeChain } from "pixloom/worker";
import { chainOf } from "./chain.ts";

exposeChain(chainOf);
