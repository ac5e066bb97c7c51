#!/usr/bin/env node
// Compiling is a quarter of a short run. From Node 22 on, the platform can cache the code that is required later.
import Module from 'node:module';

(Module as { enableCompileCache?(): void }).enableCompileCache?.();
require('./chunks/main.cjs');
