def failure(say,run): return (run.failure+' %g.'%run.gain,)
