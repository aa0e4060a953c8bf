// Prints the most heap that one job holds above what it started with. Run in a process of its own.
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { jobs } from './jobs.js';

const [name, size] = process.argv.slice(2);
const work = jobs[name](Number(size));
work(1);
globalThis.gc();
globalThis.gc();
const start = getHeapStatistics().used_heap_size;

// The heap is at its fullest just before a collection, or at the end.
const profiler = new GCProfiler();
profiler.start();
const result = work(0);
const end = getHeapStatistics().used_heap_size;
const peaks = profiler.stop().statistics.map(({ beforeGC }) => beforeGC.heapStatistics.usedHeapSize);
console.log(result && Math.max(end, ...peaks) - start);
