package io.horpca.tensor;

/** The value of a grid's only block. */
record Single<T>(T value) implements PerBlock<T> {
  @Override
  public <R> PerBlock<R> map(Mapper<T, R> function) {
    return new Single<>(function.apply(value));
  }

  @Override
  public <U, R> PerBlock<R> zip(PerBlock<U> other, Combiner<T, U, R> function) {
    return new Single<>(function.apply(value, ((Single<U>) other).value));
  }

  @Override
  public T reduce(long doubles, Combiner<T, T, T> merge) {
    return value;
  }

  @Override
  public PerBlock<T> keep(String name) {
    return this;
  }

  @Override
  public PerBlock<T> replacing(PerBlock<T> spent) {
    return this;
  }

  @Override
  public void release() {}

  @Override
  public boolean isRetried() {
    return false;
  }
}
