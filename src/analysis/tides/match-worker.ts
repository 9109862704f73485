// The entry point of a thread that computes matches.

import { serve } from '../../backends/cpu/worker-pool.js';
import { type Comparison, compare, type MatchSettings } from './match.js';

serve(async (settings: MatchSettings) => (comparison: Comparison) => compare(comparison, settings));
