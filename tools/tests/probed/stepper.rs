//! As stepper.c.
mod imexlab_probe;
use imexlab_probe::*;

fn main() {
    let (n, t, h) = (IMEXLAB_PROBE_N, IMEXLAB_PROBE_T0, IMEXLAB_PROBE_H);
    let both = |first: fn(f64, &[f64], &mut [f64]), second: fn(f64, &[f64], &mut [f64]), t, y: &[f64], size| {
        let (mut p, mut q) = (vec![0.0; size], vec![0.0; size]);
        first(t, y, &mut p);
        second(t, y, &mut q);
        p.iter().zip(q).map(|(p, q)| p + q).collect::<Vec<f64>>()
    };
    let (mut y, mut f, mut stage) = (vec![0.0; n], vec![0.0; n], vec![0.0; n]);
    imexlab_probe_initial(&mut y);
    let slope = both(imexlab_probe_f, imexlab_probe_g, t, &y, n);
    let by_y = both(imexlab_probe_jacobian, imexlab_probe_g_jacobian, t, &y, n * n);
    let by_t = both(imexlab_probe_dfdt, imexlab_probe_dgdt, t, &y, n);
    let second = |i: usize| by_t[i] + (0..n).map(|j| by_y[n * i + j] * slope[j]).sum::<f64>();
    let each = |value: &dyn Fn(usize) -> f64| (0..n).map(value).collect::<Vec<f64>>();
    imexlab_probe_print_embedded(&each(&|i| y[i] + h * slope[i] + h * h / 2.0 * second(i)));
    imexlab_probe_f(t, &y, &mut f);
    imexlab_probe_solve(t + h / 2.0, h / 2.0, &each(&|i| y[i] + h / 2.0 * f[i]), &mut stage);
    let middle = both(imexlab_probe_f, imexlab_probe_g, t + h / 2.0, &stage, n);
    imexlab_probe_print(&each(&|i| y[i] + h * middle[i]));
    imexlab_probe_exact(t + 0.3 * h, &mut y);
    imexlab_probe_print_dense(t + 0.3 * h, &y);
}
